import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

/** Runs a program of ./programs against the built package, in a real Node process, where jest hides nothing. */
export function runProgram(file: string, { args = [] as string[], flags = [] as string[], env = {} } = {}) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [...flags, join(__dirname, 'programs', file), ...args],
    {
      encoding: 'utf8',
      timeout: 25_000,
      env: { ...process.env, ...env },
    },
  );
  return { status, stdout: stdout.trim(), stderr };
}
