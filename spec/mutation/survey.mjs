import { readFileSync } from 'node:fs';
import { filesIn, writeBundle } from './bundle.mjs';
import { runSpec, stryker } from './runSpec.mjs';

/**
 * Runs every spec with no mutant. It gives the tests that pass, each with its time and its `hits` on each mutant, and
 * a line for each that does not.
 */
export async function survey() {
  const tests = [];
  const problems = [];
  const hitAtLoad = new Set();
  for (const file of await writeBundle()) {
    const { perTest } = (stryker.mutantCoverage = { static: {}, perTest: {} });
    const outcome = await runSpec(file, () => ({ timeout: 30_000 }), false);
    if (outcome.failure) problems.push(`${file}: ${outcome.failure.message}`);
    for (const { index, name, ms, failure } of outcome.failure ? [] : outcome.tests) {
      if (failure) problems.push(`${file}: ${name}: ${failure.message}`);
      else tests.push({ file, index, name, ms, hits: perTest[index] ?? {} });
    }
    for (const id in perTest.shared) hitAtLoad.add(id);
  }
  for (const file of filesIn('src', '.ts')) assignLoadTimeMutants(file, tests, hitAtLoad);
  return { tests, problems };
}

/**
 * Every spec reaches a constant, by loading it. Rather than try all tests on such a mutant, this gives it to those
 * that run code of the same file.
 */
function assignLoadTimeMutants(file, tests, hitAtLoad) {
  const ids = Array.from(readFileSync(file, 'utf8').matchAll(/stryMutAct_\w+\("(\d+)"\)/g), ([, id]) => id);
  const users = tests.filter(({ hits }) => ids.some((id) => hits[id]));
  for (const id of ids.filter((id) => hitAtLoad.has(id))) {
    for (const { hits } of users.length ? users : tests) hits[id] ??= 1;
  }
}
