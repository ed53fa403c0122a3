import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';

/** Starts a TypeScript module as a process of its own. The module must exit when it is disconnected. */
export const forkModule = (module: URL, ...args: string[]): ChildProcess =>
  fork(module, args, { execArgv: ['--import', 'tsx'] });

/** Rejects if the process ends first. */
export function nextMessage<T>(child: ChildProcess): Promise<T> {
  return new Promise((resolve, reject) => {
    child.once('message', (message) => resolve(message as T));
    child.once('error', reject);
    child.once('exit', (code, signal) => reject(new Error(`${child.spawnargs.join(' ')} ended (${signal ?? code})`)));
  });
}

export const isRunning = (child: ChildProcess): boolean => child.exitCode === null && child.signalCode === null;

export async function kill(child: ChildProcess): Promise<void> {
  if (isRunning(child) && child.kill('SIGKILL')) await once(child, 'exit');
}
