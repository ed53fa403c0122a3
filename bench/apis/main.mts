import { parseArgs } from 'node:util';
import { Api } from './Api.ts';
import type { Model } from './Model.ts';
import { MODELS } from './models/index.ts';
import { leastTimeOf, play, type Result } from './play.ts';
import { resultTable } from './report.ts';
import { trace } from './trace.ts';

const USAGE = `npm run gauntlet:apis -- [models] [options]

Plays the README's batch against models of public APIs. Time and the share refused are the median of the seeds, and
the counts are those of the worst seed.

  models       parts of their names, such as "github" (default: all)
  --seeds N    play N seeds (default 5)
  --seed K     play seed K alone, or with --seeds start from it (default 1)
  --trace      replay one seed, slice by slice
  --slice MS   the length of a slice (default: a fortieth of the least possible time)`;

function quit(problem: string): never {
  console.error(`${problem}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const text = { type: 'string' } as const;
  try {
    return parseArgs({
      options: { seeds: text, seed: text, slice: text, trace: { type: 'boolean' } },
      allowPositionals: true,
    });
  } catch (error) {
    quit((error as Error).message);
  }
}

const { values: flags, positionals: names } = readArguments();

function countOf(name: 'seeds' | 'seed' | 'slice'): number | undefined {
  const text = flags[name];
  if (text !== undefined && !/^[1-9]\d*$/.test(text)) quit(`--${name} must be a whole number from 1, not "${text}".`);
  return text === undefined ? undefined : Number(text);
}

/** A whole name means that model alone, though it is a part of others. Case does not matter. */
function modelsNamed(name: string): Model[] {
  const found = MODELS.filter((model) => model.name.toLowerCase().includes(name.toLowerCase()));
  if (found.length === 0)
    quit(`No model is named "${name}". There are: ${MODELS.map((model) => model.name).join('; ')}.`);
  const exact = found.filter((model) => model.name.length === name.length);
  return exact.length > 0 ? exact : found;
}

const models = names.length > 0 ? [...new Set(names.flatMap(modelsNamed))] : MODELS;
const firstSeed = countOf('seed') ?? 1;
const seedCount = countOf('seeds') ?? (flags.seed ? 1 : 5);

async function printTrace(model: Model): Promise<void> {
  const result = await trace(model, firstSeed, countOf('slice') ?? leastTimeOf(new Api(model, firstSeed)) / 40);
  console.log();
  resultTable()(model, [result]);
  console.log();
}

async function printPlays(): Promise<void> {
  const printRow = resultTable();
  for (const model of models) {
    const results: Result[] = [];
    while (results.length < seedCount) results.push(await play(model, firstSeed + results.length));
    printRow(model, results);
  }
}

if (flags.trace) for (const model of models) await printTrace(model);
else await printPlays();
