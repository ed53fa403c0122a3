import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const LOCK = 'package-lock.json';
const INSTALLED_LOCK = 'node_modules/.installed-lock.json';

interface Options {
  readonly installFlags?: string[];
  readonly env?: Record<string, string>;
}

/** Installs a folder's own packages, unless they are installed from this very lock, and runs its tests. */
export function runInstalled(folder: URL, { installFlags = [], env = {} }: Options = {}): void {
  process.chdir(fileURLToPath(folder));
  if (!existsSync(INSTALLED_LOCK) || !readFileSync(INSTALLED_LOCK).equals(readFileSync(LOCK))) {
    run('npm', ['ci', '--no-audit', '--no-fund', ...installFlags]);
    copyFileSync(LOCK, INSTALLED_LOCK);
  }
  const tests = readdirSync('.').filter((name) => name.endsWith('.test.mts'));
  const flags = ['--import', 'tsx', '--test', '--test-reporter=spec', '--test-timeout=300000'];
  run(process.execPath, [...flags, ...tests], env);
}

function run(file: string, args: string[], env = {}): void {
  const { status, error } = spawnSync(file, args, { stdio: 'inherit', env: { ...process.env, ...env } });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}
