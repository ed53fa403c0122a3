import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { backend, listen, urlOf, type RealServer } from './backend.mts';
import { isRunning, kill } from './children.mts';

/** With `perSecond` it is `limit_req`, and with `atOnce` `limit_conn`. Both refuse with a bare 503. */
export type NginxLimit = { perSecond: number; burst: number } | { atOnce: number };

function directivesOf(limit: NginxLimit): string {
  if ('atOnce' in limit) return `limit_conn_zone $server_port zone=all:1m; limit_conn all ${limit.atOnce};`;
  const burst = limit.burst > 0 ? `burst=${limit.burst} nodelay` : '';
  return `limit_req_zone $server_port zone=all:1m rate=${limit.perSecond}r/s; limit_req zone=all ${burst};`;
}

const configOf = (limit: NginxLimit, port: number, backendPort: number): string => `
  daemon off;
  master_process off;
  pid nginx.pid;
  error_log stderr crit;
  events { worker_connections 1000; }
  http {
    access_log off;
    ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
    ${directivesOf(limit)}
    upstream backend { server 127.0.0.1:${backendPort}; keepalive 64; }
    server {
      listen 127.0.0.1:${port};
      location / { proxy_pass http://backend; proxy_http_version 1.1; proxy_set_header Connection ""; }
    }
  }`;

/** nginx cannot be asked to pick a port. */
async function freePort(): Promise<number> {
  const holder = await listen(() => {});
  await holder.stop();
  return holder.port;
}

/** Runs nginx in front of the backend, in a folder of its own. */
export async function startNginx(limit: NginxLimit, carriedOut?: number[]): Promise<RealServer> {
  const upstream = await listen(backend(carriedOut));
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), 'rxjs-steady-nginx-'));
  writeFileSync(join(folder, 'nginx.conf'), configOf(limit, port, upstream.port));

  // Debian puts it in /usr/sbin, which only root has on its path.
  const nginx = spawn('nginx', ['-p', `${folder}/`, '-c', 'nginx.conf', '-e', 'stderr'], {
    env: { PATH: `${process.env['PATH']}${delimiter}/usr/sbin` },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const cleanUp = (): void => {
    nginx.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  };
  process.once('exit', cleanUp);
  const stop = async (): Promise<void> => {
    await kill(nginx);
    cleanUp();
    process.off('exit', cleanUp);
    await upstream.stop();
  };

  try {
    await once(nginx, 'spawn');
    // It writes this file once it is listening.
    while (!existsSync(join(folder, 'nginx.pid'))) {
      if (!isRunning(nginx)) throw new Error('It ended before it listened');
      await sleep(10);
    }
  } catch (cause) {
    await stop();
    throw new Error('Could not start nginx. On Debian it is the package nginx-light.', { cause });
  }
  return { url: urlOf(port), stop };
}
