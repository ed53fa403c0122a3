import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { it } from 'node:test';
import { pathOf } from './launch.mts';
import { installed } from './runtimes.mts';

it("TypeScript 5.9 takes a response's body as the result of fetchAs's read", () => {
  const options = '--noEmit --strict --skipLibCheck --module node16 --lib es2022,dom --types rxjs'.split(' ');
  const args = [installed('typescript-5.9/bin/tsc'), ...options, pathOf('compiled/body.ts')];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  assert.deepEqual([stdout, status], ['', 0]);
});
