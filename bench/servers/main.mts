import { withBreakerAndRetry, withSteady, type Contender } from '../gauntlet/contenders.ts';
import { markdownTable } from '../markdownTable.ts';
import { LOAD, TRIALS } from './trials.mts';

const GOAL = { time: 1.4, refused: 0.1 };

const words = process.argv.slice(2);
const parts = words.filter((word) => word !== '--contenders');
const unknown = parts.find((part) => !Object.keys(TRIALS).some((name) => name.includes(part)));
if (unknown !== undefined) {
  console.error(`No server is named "${unknown}". There are:\n  ${Object.keys(TRIALS).join('\n  ')}`);
  console.error('Usage: npm run bench:servers -- [parts of names] [--contenders]');
  process.exit(2);
}

const contenders: Record<string, Contender> = {
  steady: withSteady,
  ...(words.includes('--contenders') && { 'breaker, retry': withBreakerAndRetry }),
};

console.log(`${LOAD.inputs} inputs at concurrency ${LOAD.concurrency}.`);
console.log(
  `The goal: none lost, time at most ${GOAL.time}× the least possible, at most ${GOAL.refused * 100}% refused.\n`,
);
const printRow = markdownTable({ server: 47, client: 14, lost: 0, least: 6, time: 5, refused: 0, goal: 6 });

for (const [name, trial] of Object.entries(TRIALS)) {
  if (parts.length > 0 && !parts.some((part) => name.includes(part))) continue;
  for (const [client, contender] of Object.entries(contenders)) {
    const { lost, failures, ms, leastTime } = await trial(contender);
    const [time, refused] = [ms / leastTime, failures.length / LOAD.inputs];
    const isMet = lost.length === 0 && time <= GOAL.time && refused <= GOAL.refused;
    const figures = [`${(leastTime / 1000).toFixed(1)} s`, `${time.toFixed(2)}×`, `${(refused * 100).toFixed(1)}%`];
    printRow(name, client, lost.length, ...figures, isMet ? 'met' : 'missed');
    if (!isMet && contender === withSteady) process.exitCode = 1;
  }
}
