import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
const QUICKLY = ['--prefer-offline', '--no-audit', '--no-fund'];

export function npm(cwd: string, ...args: string[]): void {
  execFileSync('npm', [...args, '--loglevel=error'], { cwd, stdio: 'inherit', shell: process.platform === 'win32' });
}

/** Installs the dependencies of `folder`, a path from the root, and then the package as `npm pack` makes it now. */
export function installPacked(folder: string): void {
  const app = join(ROOT, folder);
  const scratch = join(app, '.tmp/pack');
  rmSync(scratch, { recursive: true, force: true });
  mkdirSync(scratch, { recursive: true });
  npm(ROOT, 'pack', '--pack-destination', `${folder}/.tmp/pack`);
  const tarball = `./.tmp/pack/${readdirSync(scratch)[0]}`;

  installOnce(app, 'dependencies', ['package.json', 'package-lock.json'], () => npm(app, 'ci', ...QUICKLY));

  // The tarball stays out of the lock file, where its hash would go stale with each change to src/. It is unpacked, not
  // linked, so it imports the app's copy of rxjs. An `npm install` by hand removes it, and then the record is void.
  const installed = join(app, 'node_modules/rxjs-steady');
  if (!existsSync(installed)) rmSync(join(app, 'node_modules/.installed-tarball'), { force: true });
  installOnce(app, 'tarball', [tarball], () => {
    rmSync(installed, { recursive: true, force: true });
    npm(app, 'install', '--no-save', ...QUICKLY, tarball);
  });
}

/** Runs `install` unless it has already succeeded for these very files. `npm ci` wipes every record of that. */
function installOnce(app: string, name: string, files: string[], install: () => void): void {
  const record = join(app, 'node_modules', `.installed-${name}`);
  const hash = createHash('sha256');
  for (const file of files) hash.update(readFileSync(join(app, file)));
  const digest = hash.digest('hex');
  if (existsSync(record) && readFileSync(record, 'utf8') === digest) return;
  rmSync(record, { force: true });
  install();
  writeFileSync(record, digest);
}
