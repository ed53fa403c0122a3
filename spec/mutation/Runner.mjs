import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';

/** The dry run happens in one process, and all need what it found. */
const SURVEY = 'survey.json';
/** Tests are tried in rounds: first those that took less than the first of these ms, and so on. */
const ROUNDS = [30, 300, Infinity];
/** A mutant gets all of the first round, and this many ms of the rest. A survivor would otherwise cost the whole suite. */
const SLOW_BUDGET = Number(process.env.MUTATION_SLOW_MS ?? 2000);

export class Runner {
  static inject = ['logger'];
  #log;
  #tests;
  /** For each spec, how lately it killed a mutant. Mutants come in the order of the source, so it will likely again. */
  #lastKills = new Map();
  #runs = 0;
  #isSpoilt = false;

  constructor(log) {
    this.#log = log;
  }

  capabilities() {
    return { reloadEnvironment: true };
  }

  async dryRun() {
    const { survey } = await import('./survey.mjs');
    const { tests, problems } = await survey();
    for (const problem of problems) this.#log.warn(`Left out, since it fails with no mutant: ${problem}`);
    writeFileSync(SURVEY, JSON.stringify(tests));
    return {
      status: 'complete',
      tests: tests.map(({ name, ms }, id) => ({ id: String(id), name, timeSpentMs: ms, status: 0 })),
      mutantCoverage: { static: {}, perTest: { ...tests.map(({ hits }) => hits) } },
    };
  }

  async mutantRun({ activeMutant, testFilter }) {
    // Stryker answers a rejection by trying the mutant again in a new process.
    if (this.#isSpoilt) throw new Error('An earlier mutant has spoilt this process');
    this.#tests ??= JSON.parse(readFileSync(SURVEY, 'utf8'));
    const isFresh = this.#runs++ === 0;
    const covering = testFilter.map((id) => this.#tests[id]);

    for (const tests of this.#batchesOf(covering, activeMutant)) {
      let outcome = await run(tests, activeMutant.id);
      // On a busy machine a sound test can run out of time, so it has to do so twice.
      if (/Exceeded timeout/.test(outcome.failure?.message)) outcome = await run(tests, activeMutant.id);
      const { failure, wasInterrupted } = outcome;
      if (!failure) continue;
      const killer = tests.find(({ index }) => index === failure.index) ?? tests[0];
      // The test has to pass without the mutant, or its failure proves nothing.
      this.#isSpoilt = wasInterrupted || !!(await run([killer], undefined)).failure;
      if (wasInterrupted && !isFresh) throw new Error(`"${killer.name}" was interrupted, and has to be so twice`);
      if (wasInterrupted) return { status: 'timeout' };
      if (this.#isSpoilt && !isFresh) throw new Error(`"${killer.name}" fails with no mutant`);
      this.#lastKills.set(killer.file, this.#runs);
      if (/Exceeded timeout|Hit count limit/.test(failure.message)) return { status: 'timeout' };
      return { status: 'killed', killedBy: [String(this.#tests.indexOf(killer))], failureMessage: failure.message };
    }
    return { status: 'survived', nrOfTests: covering.length };
  }

  /** Splits tests into batches of one spec each, the quickest and the likeliest to fail first. */
  #batchesOf(tests, { fileName }) {
    const namesake = `/${basename(fileName, '.ts')}.spec.ts`;
    const rankOf = (file) => this.#lastKills.get(file) ?? (file.endsWith(namesake) ? 0 : -1);
    const files = [...new Set(tests.map(({ file }) => file))].sort((a, b) => rankOf(b) - rankOf(a));
    let spent = 0;
    const isAffordable = ({ ms }) => ms < ROUNDS[0] || (spent += ms) - ms < SLOW_BUDGET;
    return ROUNDS.flatMap((limit, round) => {
      const inRound = tests.filter(({ ms }) => ms >= (ROUNDS[round - 1] ?? 0) && ms < limit);
      const batches = files.map((file) => inRound.filter((test) => test.file === file && isAffordable(test)));
      return batches.filter(({ length }) => length);
    });
  }
}

/** Runs tests of one spec up to the first failure. Each may take some times the time and the steps that it took. */
async function run(tests, mutantId) {
  const { runSpec, stryker } = await import('./runSpec.mjs');
  const limits = new Map(
    tests.map(({ index, ms, hits }) => [
      index,
      { timeout: Math.ceil(1000 + 4 * ms), hitLimit: 10_000 + 20 * (hits[mutantId] ?? 0) },
    ]),
  );
  stryker.activeMutant = mutantId;
  return runSpec(tests[0].file, (index) => limits.get(index), true);
}
