// Usage: npm run bench [-- SUITE...]. Each suite gets a fresh process, so that none inherits another's compiled code.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { batches, promises, pushed, shared, synchronous } from './ordering.mts';
import { breakers, limiters, pacers, queues, retries } from './policies.mts';
import { race } from './race.mts';
import { fetches, requests } from './requests.mts';
import type { Suite } from './Suite.mts';

const SUITES: Record<string, () => Suite | Promise<Suite>> = {
  promises,
  pushed,
  synchronous,
  shared,
  batches,
  retries,
  breakers,
  limiters,
  pacers,
  queues,
  requests,
  fetches,
};

async function report({ comparisons, rounds, warmUps, showsFirstResult, close }: Suite): Promise<void> {
  const contenders = new Set(comparisons.flatMap(({ ours, against }) => [ours, ...against]));
  const timings = await race([...contenders], rounds, warmUps).finally(close);
  for (const { ours, against, target } of comparisons) {
    const [fastest] = [...against].sort((a, b) => timings.get(a)!.total - timings.get(b)!.total);
    const [us, them] = [timings.get(ours)!, timings.get(fastest!)!];
    const ratio = us.total / them.total;
    const verdict = target === undefined ? '' : `  (target ${target}×: ${ratio <= target ? 'met' : 'MISSED'})`;
    const first = showsFirstResult ? `; first result ${us.first.toFixed(1)} / ${them.first.toFixed(1)} ms` : '';
    console.log(
      `${ratio.toFixed(3).padStart(7)}×  ${ours.name} / ${fastest!.name}: ${us.total.toFixed(1)} / ${them.total.toFixed(1)} ms${first}${verdict}`,
    );
  }
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES);
const unknown = names.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) throw new RangeError(`No suite "${unknown}". There are: ${Object.keys(SUITES).join(', ')}.`);

if (names.length === 1) {
  await report(await SUITES[names[0]!]!());
} else {
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
  for (const name of names) {
    const { status } = spawnSync(process.execPath, [...process.execArgv, fileURLToPath(import.meta.url), name], {
      stdio: 'inherit',
    });
    if (status !== 0) process.exitCode = 1;
  }
}
