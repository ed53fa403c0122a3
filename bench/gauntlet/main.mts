import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { playAws } from './aws.ts';
import { withBreakerAndRetry, withRetry, withSteady } from './contenders.ts';
import { drawCurve } from './curvePlot.ts';
import { drawScene } from './drawScene.ts';
import { judge } from './goals.ts';
import { oracleAnswers } from './oracle.ts';
import { Play, type Log } from './Play.ts';
import { drawPlot, plotScene } from './plot.ts';
import { describe, printParts, summaryTable, worstOf, type Result } from './report.ts';
import { ROWS, sceneOf, type Row } from './rows.ts';
import type { Scene } from './Scene.ts';
import { trace } from './trace.ts';

/** The pacer is tuned on seeds below this, and its figures come from those above. */
const FIRST_UNTUNED_SEED = 5_000_001;

const USAGE = `npm run gauntlet -- [rows] [options]

With no rows it plays servers that are drawn at random, one for each seed.

  rows           named servers, by parts of their names, such as "bucket"; or "named" for all
  --seeds N      play N seeds (default 1000, or 20 for each named server)
  --seed K       play seed K alone, or with --seeds start from it (default ${FIRST_UNTUNED_SEED})
  --parts        sum the draws up for each part too
  --worst N      list the N worst draws (default 5)
  --contenders   play breaker with retry, retry alone and the AWS SDK too
  --trace        replay one seed, slice by slice
  --slice MS     the length of a slice (default: a fortieth of the least possible time)
  --plot         draw the plots of the docs, and nothing else`;

function quit(problem: string): never {
  console.error(`${problem}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }] as const;
  const counts = { seeds: text, seed: text, worst: text, slice: text };
  const options = { ...counts, parts: flag, contenders: flag, trace: flag, plot: flag };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    quit((error as Error).message);
  }
}

const { values: flags, positionals: names } = readArguments();

function countOf(name: 'seeds' | 'seed' | 'worst' | 'slice'): number | undefined {
  const text = flags[name];
  if (text !== undefined && !/^[1-9]\d*$/.test(text)) quit(`--${name} must be a whole number from 1, not "${text}".`);
  return text === undefined ? undefined : Number(text);
}

/** A whole name means that row alone, though it is a part of others. */
function rowsNamed(name: string): readonly Row[] {
  const exact = name === 'named' ? ROWS : ROWS.filter((row) => row.name === name);
  const found = exact.length > 0 ? exact : ROWS.filter((row) => row.name.includes(name));
  return found.length > 0
    ? found
    : quit(`No row is named "${name}". There are: ${ROWS.map((row) => row.name).join(', ')}.`);
}

const rows = [...new Set(names.flatMap(rowsNamed))];
/** What makes the scene of a seed, under the name of its line in the table. */
const sources: [string, (seed: number) => Scene][] =
  rows.length > 0 ? rows.map((row) => [row.name, (seed) => sceneOf(row, seed)]) : [['drawn', drawScene]];
const firstSeed = countOf('seed') ?? FIRST_UNTUNED_SEED;
const seedCount = countOf('seeds') ?? (flags.seed ? 1 : rows.length > 0 ? 20 : 1000);
const worstCount = countOf('worst') ?? 5;

type Player = (scene: Scene) => Log | Promise<Log>;

const PLAYERS: [string, Player][] = [
  ['steady', (scene) => new Play(scene, withSteady).finish()],
  ['breaker, retry', (scene) => new Play(scene, withBreakerAndRetry).finish()],
  ['retry', (scene) => new Play(scene, withRetry).finish()],
  ['AWS adaptive', playAws],
];

const resultOf = (scene: Scene, log: Log): Result => ({
  ...judge(scene, log),
  seed: scene.seed,
  figures: scene.figures,
});

async function printPlays(client: string, player: Player): Promise<void> {
  const printSummary = summaryTable(client);
  const all: Result[] = [];
  for (const [name, sceneAt] of sources) {
    const results: Result[] = [];
    for (let seed = firstSeed; results.length < seedCount; seed++) {
      const scene = sceneAt(seed);
      results.push(resultOf(scene, await player(scene)));
    }
    printSummary(name, results);
    all.push(...results);
  }
  console.log();
  if (client !== 'steady' || rows.length > 0) return;
  if (flags.parts) printParts(all);
  for (const result of worstOf(all, worstCount)) console.log(`${describe(result)}\n`);
}

function printTrace(scene: Scene): void {
  const least = oracleAnswers(scene).at(-1) ?? 0;
  const slice = countOf('slice') ?? Math.max(1, Number((least / 40).toPrecision(1)));
  console.log(`${describe(resultOf(scene, trace(scene, withSteady, slice)))}\n`);
}

async function writePlot(): Promise<void> {
  const logs = new Map<string, Log>();
  const scene = plotScene();
  for (const [name, player] of PLAYERS) logs.set(name, await player(scene));
  writeFileSync('docs/gauntlet.svg', drawPlot(scene, logs));
  writeFileSync('docs/curve.svg', drawCurve());
  console.log('Drew docs/gauntlet.svg and docs/curve.svg');
}

if (flags.plot) await writePlot();
else if (flags.trace) for (const [, sceneAt] of sources) printTrace(sceneAt(firstSeed));
else for (const [client, player] of flags.contenders ? PLAYERS : PLAYERS.slice(0, 1)) await printPlays(client, player);
