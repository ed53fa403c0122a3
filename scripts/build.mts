// Builds dist/, unless it is already what these very sources give. Most scripts begin with a build, and so does `npm pack`.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const SOURCES = ['src', 'rollup.config.mjs', 'tsconfig.json', 'package.json', 'package-lock.json'];
const RECORD = '.tmp/built';

function filesAt(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [path] : [];
  return readdirSync(path).flatMap((name) => filesAt(join(path, name)));
}

function hashOf(paths: string[]): string {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesAt).sort()) hash.update(`\0${file}\0`).update(readFileSync(file));
  return hash.digest('hex');
}

// The sources are read before the build, so that an edit made during it is not taken for built.
const sources = hashOf(SOURCES);
const describeBuild = (): string => `${sources} ${hashOf(['dist'])}`;

if (!existsSync(RECORD) || readFileSync(RECORD, 'utf8') !== describeBuild()) {
  const { status } = spawnSync('rollup --config --silent', { shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
  mkdirSync(dirname(RECORD), { recursive: true });
  writeFileSync(RECORD, describeBuild());
}
