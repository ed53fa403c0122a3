// Builds examples/angular against the package as `npm pack` makes it now.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const app = join(root, 'examples/angular');

function npm(cwd: string, ...args: string[]): void {
  execFileSync('npm', [...args, '--loglevel=error'], { cwd, stdio: 'inherit', shell: process.platform === 'win32' });
}

/** Runs `install` unless it has already succeeded for these very files. `npm ci` wipes every record of that. */
function installOnce(name: string, files: string[], install: () => void): void {
  const record = join(app, 'node_modules', `.installed-${name}`);
  const hash = createHash('sha256');
  for (const file of files) hash.update(readFileSync(join(app, file)));
  const digest = hash.digest('hex');
  if (existsSync(record) && readFileSync(record, 'utf8') === digest) return;
  rmSync(record, { force: true });
  install();
  writeFileSync(record, digest);
}

const scratch = join(app, '.tmp/pack');
rmSync(scratch, { recursive: true, force: true });
mkdirSync(scratch, { recursive: true });
npm(root, 'pack', '--pack-destination', 'examples/angular/.tmp/pack');
const tarball = `./.tmp/pack/${readdirSync(scratch)[0]}`;

const quickly = ['--prefer-offline', '--no-audit', '--no-fund'];
installOnce('dependencies', ['package.json', 'package-lock.json'], () => npm(app, 'ci', ...quickly));

// The tarball stays out of the lock file, where its hash would go stale with each change to src/. It is unpacked, not
// linked, so it imports the app's copy of rxjs. An `npm install` by hand removes it, and then the record is void.
const installed = join(app, 'node_modules/rxjs-steady');
if (!existsSync(installed)) rmSync(join(app, 'node_modules/.installed-tarball'), { force: true });
installOnce('tarball', [tarball], () => {
  rmSync(installed, { recursive: true, force: true });
  npm(app, 'install', '--no-save', ...quickly, tarball);
});

npm(app, 'run', 'build');
