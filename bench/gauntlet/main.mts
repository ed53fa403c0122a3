import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { markdownTable } from '../markdownTable.ts';
import { playAws } from './aws.ts';
import { withBreakerAndRetry, withRetry, withSteady } from './contenders.ts';
import { judge, type Verdict } from './goals.ts';
import { oracleAnswers } from './oracle.ts';
import { Play, type Log } from './Play.ts';
import { drawPlot, plotScene } from './plot.ts';
import { ROWS } from './rows.ts';
import { sceneOf, type Row, type Scene } from './Scene.ts';
import { trace } from './trace.ts';

const USAGE = `npm run gauntlet -- [rows] [options]

  rows           parts of row names, such as "bucket" or "outage-5s"; by default all rows
  --seeds N      play seeds 1 to N (default 20)
  --seed K       play seed K alone, or with --seeds start from it
  --vary         draw each figure at random, tenfold either way, and list the misses
  --misses N     list at most N misses a row, the slowest first (default 5)
  --contenders   play breaker with retry, retry alone and the AWS SDK too
  --trace        print one play of each row, slice by slice
  --slice MS     the length of a slice (default: a fortieth of the least possible time)
  --plot         draw docs/gauntlet.svg, and nothing else`;

function quit(problem: string): never {
  console.error(`${problem}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }] as const;
  const options = {
    seeds: text,
    seed: text,
    misses: text,
    slice: text,
    vary: flag,
    contenders: flag,
    trace: flag,
    plot: flag,
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    quit((error as Error).message);
  }
}

const { values: flags, positionals: names } = readArguments();

function countOf(name: 'seeds' | 'seed' | 'misses' | 'slice'): number | undefined {
  const text = flags[name];
  if (text !== undefined && !/^[1-9]\d*$/.test(text)) quit(`--${name} must be a whole number from 1, not "${text}".`);
  return text === undefined ? undefined : Number(text);
}

/** A whole name means that row alone, though it is a part of others. */
function rowsNamed(name: string): Row[] {
  const exact = ROWS.filter((row) => row.name === name);
  const found = exact.length > 0 ? exact : ROWS.filter((row) => row.name.includes(name));
  return found.length > 0
    ? found
    : quit(`No row is named "${name}". There are: ${ROWS.map((row) => row.name).join(', ')}.`);
}

const rows = names.length > 0 ? [...new Set(names.flatMap(rowsNamed))] : ROWS;
const firstSeed = countOf('seed') ?? 1;
const seeds = Array.from({ length: countOf('seeds') ?? (flags.seed ? 1 : 20) }, (_, nth) => firstSeed + nth);

type Player = (scene: Scene) => Log | Promise<Log>;
type Result = Verdict & Pick<Scene, 'seed' | 'figures' | 'inputs'>;

const playSteady: Player = (scene) => new Play(scene, withSteady).finish();
const PLAYERS: Record<string, Player> = {
  steady: playSteady,
  'breaker, retry': (scene) => new Play(scene, withBreakerAndRetry).finish(),
  retry: (scene) => new Play(scene, withRetry).finish(),
  'AWS adaptive': playAws,
};

async function playSeeds(row: Row, player: Player): Promise<Result[]> {
  const results: Result[] = [];
  for (const seed of seeds) {
    const scene = sceneOf(row, seed, flags.vary);
    results.push({ ...judge(scene, await player(scene)), seed, figures: scene.figures, inputs: scene.inputs });
  }
  return results;
}

const isMiss = (result: Result): boolean => result.misses.length > 0;
const times = (ratio: number): string => (Number.isNaN(ratio) ? '-' : `${ratio.toFixed(2)}×`);
const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
const listOf = (figures: Scene['figures']): string =>
  Object.entries(figures)
    .map((pair) => pair.join('='))
    .join(' ');

function summarize(results: Result[]): Record<'lost' | 'time' | 'refused', { median: number; worst: number }> {
  const spread = (measure: (result: Result) => number) => {
    const sorted = results.map(measure).sort((a, b) => a - b);
    return { median: sorted[sorted.length >> 1]!, worst: sorted.at(-1)! };
  };
  return {
    lost: spread(({ lost }) => lost),
    time: spread(({ time }) => time),
    refused: spread(({ refused, inputs }) => refused / inputs),
  };
}

async function printSteady(): Promise<void> {
  const printRow = markdownTable({
    server: 26,
    'lost, worst': 0,
    time: 6,
    worst: 7,
    refused: 0,
    'worst ': 6,
    goal: 16,
  });
  const notes: string[] = [];
  let [rowsMet, playsMissed] = [0, 0];
  for (const row of rows) {
    const results = await playSeeds(row, playSteady);
    const { lost, time, refused } = summarize(results);
    const missed = results.filter(isMiss).sort((a, b) => b.lost - a.lost || b.time - a.time);
    const goal = missed.length > 0 ? `missed ${missed.length} of ${seeds.length}` : 'met';
    printRow(
      row.name,
      lost.worst,
      times(time.median),
      times(time.worst),
      percent(refused.median),
      percent(refused.worst),
      goal,
    );
    for (const { seed, misses, figures, leastTime } of missed.slice(0, countOf('misses') ?? (flags.vary ? 5 : 1))) {
      const drawn = flags.vary ? ` (${listOf(figures)}; least ${(leastTime / 1000).toFixed(1)} s)` : '';
      notes.push(`${row.name} --seed ${seed}: ${misses.join(', ')}${drawn}`);
    }
    rowsMet += Number(missed.length === 0);
    playsMissed += missed.length;
  }
  const total = `${rowsMet} of ${rows.length} rows met their goal; ${playsMissed} of ${rows.length * seeds.length} plays missed.`;
  console.log(['', ...notes, total].join('\n'));
  if (playsMissed > 0) process.exitCode = 1;
}

async function printContenders(): Promise<void> {
  const players = Object.entries(PLAYERS);
  console.log('\nMedians of inputs lost, time and refused. ✓ marks a goal that was met on every seed.\n');
  const printRow = markdownTable({ server: 26, ...Object.fromEntries(players.map(([name]) => [name, 24])) });
  const tallies = players.map(() => ({ met: 0, lossy: 0 }));
  for (const row of rows) {
    const cells: string[] = [];
    for (const [index, [, player]] of players.entries()) {
      const results = await playSeeds(row, player);
      const { lost, time, refused } = summarize(results);
      const isMet = !results.some(isMiss);
      tallies[index]!.met += Number(isMet);
      tallies[index]!.lossy += Number(lost.worst > 0);
      cells.push(`${lost.median}, ${times(time.median)}, ${percent(refused.median)}${isMet ? ' ✓' : ''}`);
    }
    printRow(row.name, ...cells);
  }
  printRow('rows with the goal met', ...tallies.map(({ met }) => met));
  printRow('rows with inputs lost', ...tallies.map(({ lossy }) => lossy));
}

function printTrace(row: Row): void {
  const scene = sceneOf(row, firstSeed, flags.vary);
  const least = oracleAnswers(scene).at(-1) ?? 0;
  console.log(`${row.name} --seed ${firstSeed}: ${listOf(scene.figures)}; least ${(least / 1000).toFixed(1)} s`);
  const slice = countOf('slice') ?? Math.max(1, Number((least / 40).toPrecision(1)));
  const { lost, time, refused, misses } = judge(scene, trace(scene, withSteady, slice));
  console.log(`lost ${lost}, time ${times(time)}, refused ${refused}: ${misses.join(', ') || 'goal met'}\n`);
  if (misses.length > 0) process.exitCode = 1;
}

async function writePlot(): Promise<void> {
  const logs = new Map<string, Log>();
  const scene = plotScene();
  for (const [name, player] of Object.entries(PLAYERS)) logs.set(name, await player(scene));
  writeFileSync('docs/gauntlet.svg', drawPlot(scene, logs));
  console.log('Drew docs/gauntlet.svg');
}

if (flags.plot) {
  await writePlot();
} else if (flags.trace) {
  rows.forEach(printTrace);
} else {
  await printSteady();
  if (flags.contenders) await printContenders();
}
