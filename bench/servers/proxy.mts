import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen, urlOf, type RealServer } from './backend.mts';
import { isRunning, kill } from './children.mts';

export const CONFIG_FILE = 'proxy.conf';
export const PID_FILE = 'proxy.pid';

/** How to run a proxy's daemon. It must stay in the foreground, and write `PID_FILE` once it is listening. */
export interface Daemon {
  readonly command: string;
  readonly debianPackage: string;
  /** The folder holds `CONFIG_FILE`, and is the daemon's working directory. */
  argsOf(folder: string): string[];
  configOf(port: number, backendPorts: number[]): string;
}

/** The daemons cannot be asked to pick a port. */
async function freePort(): Promise<number> {
  const holder = await listen(() => {});
  await holder.stop();
  return holder.port;
}

/** Runs a daemon in front of the backends, in a temporary folder of its own. */
export async function startProxy(
  { command, debianPackage, argsOf, configOf }: Daemon,
  backends: RequestListener[],
): Promise<RealServer> {
  const upstreams = await Promise.all(backends.map((backend) => listen(backend)));
  const backendPorts = upstreams.map(({ port }) => port);
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), `rxjs-steady-${command}-`));
  writeFileSync(join(folder, CONFIG_FILE), configOf(port, backendPorts));

  // Debian puts daemons in /usr/sbin, which only root has on its path.
  const child = spawn(command, argsOf(folder), {
    cwd: folder,
    env: { PATH: `${process.env['PATH']}${delimiter}/usr/sbin` },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  // HAProxy writes notices even when all is well, so the log is shown only if the daemon does not start.
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  const cleanUp = (): void => {
    child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  };
  process.once('exit', cleanUp);
  const stop = async (): Promise<void> => {
    await kill(child);
    cleanUp();
    process.off('exit', cleanUp);
    await Promise.all(upstreams.map((upstream) => upstream.stop()));
  };

  try {
    await once(child, 'spawn');
    while (!existsSync(join(folder, PID_FILE))) {
      if (!isRunning(child)) throw new Error(`It ended before it listened.\n${log}`);
      await sleep(10);
    }
  } catch (cause) {
    await stop();
    throw new Error(`Could not start ${command}. On Debian it is the package ${debianPackage}.`, { cause });
  }
  return { url: urlOf(port), stop };
}
