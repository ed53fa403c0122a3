// Installs the clients, unless they are installed from this very lock, and runs their tests against the built package.
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { fileURLToPath } from 'node:url';

const LOCK = 'package-lock.json';
const INSTALLED_LOCK = 'node_modules/.installed-lock.json';

/** The SDKs are kept from the user's own settings, and from any proxy. */
const TEST_ENV = { AWS_CONFIG_FILE: devNull, AWS_SHARED_CREDENTIALS_FILE: devNull, NO_PROXY: '*', no_proxy: '*' };

function run(file: string, args: string[], env = {}): void {
  const { status, error } = spawnSync(file, args, { stdio: 'inherit', env: { ...process.env, ...env } });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

process.chdir(fileURLToPath(new URL('.', import.meta.url)));

if (!existsSync(INSTALLED_LOCK) || !readFileSync(INSTALLED_LOCK).equals(readFileSync(LOCK))) {
  run('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund']);
  copyFileSync(LOCK, INSTALLED_LOCK);
}

const tests = readdirSync('.').filter((name) => name.endsWith('.test.mts'));
run(
  process.execPath,
  ['--import', 'tsx', '--test', '--test-reporter=spec', '--test-timeout=120000', ...tests],
  TEST_ENV,
);
