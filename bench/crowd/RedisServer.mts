import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { listen } from '../servers/backend.mts';
import { kill } from '../servers/children.mts';

/** Redis cannot be asked to pick a port. */
export async function freePort(): Promise<number> {
  const holder = await listen(() => {});
  await holder.stop();
  return holder.port;
}

/** A Redis on a free loopback port, which saves nothing. `REDIS_SERVER` names another program, such as Valkey's. */
export class RedisServer {
  port = 0;
  readonly #args: string[];
  readonly #folder = mkdtempSync(join(tmpdir(), 'rxjs-steady-redis-'));
  #child: ChildProcess | undefined;

  private constructor(args: string[]) {
    this.#args = args;
    process.once('exit', this.#cleanUp);
  }

  static async start(...args: string[]): Promise<RedisServer> {
    const server = new RedisServer(args);
    // Another process may take the port before Redis does.
    for (let triesLeft = 2; ; triesLeft--) {
      server.port = await freePort();
      try {
        await server.launch();
        return server;
      } catch (error) {
        if (!triesLeft) throw error;
      }
    }
  }

  /** After `kill`, it comes back empty on the same port. */
  launch(): Promise<void> {
    const command = process.env['REDIS_SERVER'] ?? 'redis-server';
    const args = ['--bind', '127.0.0.1', '--port', `${this.port}`, '--save', '', ...this.#args];
    const child = (this.#child = spawn(command, args, { cwd: this.#folder, stdio: ['ignore', 'pipe', 'inherit'] }));
    return new Promise((resolve, reject) => {
      let log = '';
      const fail = (cause: unknown): void =>
        reject(new Error(`Could not start ${command}. On Debian it is the package redis-server.\n${log}`, { cause }));
      child.once('error', fail).once('close', fail);
      child.stdout.on('data', (chunk) => {
        if ((log += chunk).includes('Ready to accept connections')) resolve();
      });
    });
  }

  kill(): Promise<void> {
    return kill(this.#child!);
  }

  /** Its connections stay open, and it answers nothing until `thaw`. */
  freeze(): void {
    this.#child!.kill('SIGSTOP');
  }

  thaw(): void {
    this.#child!.kill('SIGCONT');
  }

  async stop(): Promise<void> {
    await this.kill();
    this.#cleanUp();
    process.off('exit', this.#cleanUp);
  }

  readonly #cleanUp = (): void => {
    this.#child?.kill('SIGKILL');
    rmSync(this.#folder, { recursive: true, force: true });
  };
}
