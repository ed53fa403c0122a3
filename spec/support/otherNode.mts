// Other versions of Node than the one that runs the tests. They are conda-forge's builds, which micromamba installs.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Why no other Node can be installed on this machine, or `false` if one can. It suits a test's `skip` option. */
export const noOtherNode: string | false =
  !!spawnSync('micromamba', ['--version']).error && 'micromamba is not on PATH, so no other Node can be installed';

/** Installs a version of Node, unless that has been done, and gives the path of its program. */
export function otherNode(version: string): string {
  const folder = fileURLToPath(new URL(`../../.tmp/node-${version}`, import.meta.url));
  const record = join(folder, '.installed');
  if (!existsSync(record)) {
    if (noOtherNode) throw new Error(`This test needs Node ${version}, but ${noOtherNode}.`);
    rmSync(folder, { recursive: true, force: true });
    const flags = ['--yes', '--quiet', '--prefix', folder, '--override-channels', '--channel', 'conda-forge'];
    execFileSync('micromamba', ['create', ...flags, `nodejs=${version}`]);
    writeFileSync(record, '');
  }
  return join(folder, 'bin/node');
}
