// Runs the browser and server tests of rxjs-steady/angular on another Angular than the example app's.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { installPacked, ROOT } from './installPacked.mts';

const VERSIONS = 'spec/browser/versions';
const TESTS = ['spec/browser/angular.test.mts', 'spec/browser/rendering.test.mts'];

const known = readdirSync(join(ROOT, VERSIONS));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
if (!wanted.every((version) => known.includes(version))) {
  console.error(`The version of Angular must be ${known.join(' or ')}, but got ${JSON.stringify(wanted.join(' '))}.`);
  process.exit(1);
}

for (const version of wanted) {
  installPacked(`${VERSIONS}/${version}`);
  const { status } = spawnSync(process.execPath, ['--import', 'tsx', '--test', '--test-concurrency=1', ...TESTS], {
    cwd: ROOT,
    stdio: 'inherit',
    env: { ...process.env, ANGULAR: version },
  });
  if (status !== 0) process.exitCode = 1;
}
