import { backend, type RealServer } from './backend.mts';
import { CONFIG_FILE, PID_FILE, startProxy, type Daemon } from './proxy.mts';

/** nginx as a proxy that takes its backends in turn. It has its default settings, but for the directives given. */
export const nginx = ({ http = '', upstream = '' } = {}): Daemon => ({
  command: 'nginx',
  debianPackage: 'nginx-light',
  argsOf: (folder) => ['-p', `${folder}/`, '-c', CONFIG_FILE, '-e', 'stderr'],
  configOf: (port, backendPorts) => `
    daemon off;
    master_process off;
    pid ${PID_FILE};
    error_log stderr crit;
    events { worker_connections 1000; }
    http {
      access_log off;
      ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
      ${http}
      upstream backend { ${backendPorts.map((each) => `server 127.0.0.1:${each};`).join(' ')} ${upstream} }
      server {
        listen 127.0.0.1:${port};
        location / { proxy_pass http://backend; }
      }
    }`,
});

/** With `perSecond` it is `limit_req`, and with `atOnce` `limit_conn`. Both refuse with a bare 503. */
export type NginxLimit = { perSecond: number; burst: number } | { atOnce: number };

function directivesOf(limit: NginxLimit): string {
  if ('atOnce' in limit) return `limit_conn_zone $server_port zone=all:1m; limit_conn all ${limit.atOnce};`;
  const burst = limit.burst > 0 ? `burst=${limit.burst} nodelay` : '';
  return `limit_req_zone $server_port zone=all:1m rate=${limit.perSecond}r/s; limit_req zone=all ${burst};`;
}

/** Runs the backend behind one of nginx's limits. Connections to the backend are kept open, so that they cost little. */
export function startNginx(limit: NginxLimit, carriedOut?: number[]): Promise<RealServer> {
  const http = `${directivesOf(limit)} proxy_http_version 1.1; proxy_set_header Connection "";`;
  return startProxy(nginx({ http, upstream: 'keepalive 64;' }), [backend(carriedOut)]);
}
