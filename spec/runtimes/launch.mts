import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { QUIET_ENV, type Runtime } from './runtimes.mts';
import type { TestServer } from './server.mts';
import type { Setting } from './types.mts';

export const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export interface Running {
  /** Resolves with the exit code. */
  readonly exited: Promise<number | null>;
  readonly output: { stdout: string; stderr: string };
  stop(): Promise<void>;
}

/** Bundles a program of ./inside with the built package, and starts it in a runtime. */
export async function launch(runtime: Runtime, program: string, server: TestServer): Promise<Running> {
  const { origin, otherOrigin, refusingOrigin, selfSignedOrigin } = server;
  const { name, family } = runtime;
  const setting: Setting = { runtime: name, family, origin, otherOrigin, refusingOrigin, selfSignedOrigin };
  const { outputFiles } = await build({
    entryPoints: [pathOf(`inside/${program}`)],
    alias: { 'rxjs-steady': pathOf('../../dist/index.mjs') },
    define: { SETTING: JSON.stringify(setting) },
    bundle: true,
    format: 'esm',
    write: false,
  });
  server.script = outputFiles[0]!.text;
  const folder = mkdtempSync(join(tmpdir(), 'rxjs-steady-'));
  writeFileSync(join(folder, 'main.mjs'), server.script);

  const [file, ...args] = runtime.command({ folder, page: origin });
  // A group of its own, so that a browser's many processes stop together.
  const child = spawn(file, args, { cwd: folder, env: { ...process.env, ...QUIET_ENV, HOME: folder }, detached: true });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (output.stdout += chunk));
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  await once(child, 'spawn');
  const exited = once(child, 'close').then(([code]) => code as number | null);

  const stop = async (): Promise<void> => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid!, 'SIGKILL');
    await exited;
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  return { exited, output, stop };
}
