import { markdownTable } from '../markdownTable.ts';
import { breakerAndRetryFor, steadyFor, type ClientFor } from './clients.mts';
import { runTrial, type Goal } from './runTrial.mts';
import { TRIALS } from './trials.mts';

const words = process.argv.slice(2);
const parts = words.filter((word) => word !== '--contenders');
const unknown = parts.find((part) => !Object.keys(TRIALS).some((name) => name.includes(part)));
if (unknown !== undefined) {
  console.error(`No server is named "${unknown}". There are:\n  ${Object.keys(TRIALS).join('\n  ')}`);
  console.error('Usage: npm run bench:servers -- [parts of names] [--contenders]');
  process.exit(2);
}

const clients: Record<string, ClientFor> = {
  steady: steadyFor,
  ...(words.includes('--contenders') && { 'breaker, retry': breakerAndRetryFor }),
};

const describeGoal = ({ time, failed }: Goal): string =>
  [time && `${time}×`, failed && `${failed * 100}%`].filter(Boolean).join(', ');

console.log('Time is a multiple of the least possible. Failed requests are a share of the inputs.');
console.log('Every batch must finish with none lost. A goal adds the most time, and the most failed requests.\n');
const printRow = markdownTable({
  server: Math.max(...Object.keys(TRIALS).map((name) => name.length)),
  client: 14,
  inputs: 0,
  lost: 0,
  least: 6,
  time: 6,
  failed: 0,
  goal: 9,
  result: 24,
});

for (const [name, trial] of Object.entries(TRIALS)) {
  if (parts.length > 0 && !parts.some((part) => name.includes(part))) continue;
  for (const [client, clientFor] of Object.entries(clients)) {
    const { delivered, lost, leastTime, time, failed, isCutShort, isMet } = await runTrial(trial, clientFor);
    const figures = [
      `${(leastTime / 1000).toFixed(1)} s`,
      `${isCutShort ? '>' : ''}${time.toFixed(2)}×`,
      `${(failed * 100).toFixed(1)}%`,
    ];
    const miss = isCutShort ? `cut short, ${delivered.length} delivered` : 'missed';
    printRow(name, client, trial.load.inputs, lost.length, ...figures, describeGoal(trial.goal), isMet ? 'met' : miss);
    if (!isMet && clientFor === steadyFor) process.exitCode = 1;
  }
}
