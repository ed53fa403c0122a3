import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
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
  const sources = filesIn('src', '.ts').map(readSource);
  for (const source of sources) assignLoadTimeMutants(source, sources, tests, hitAtLoad);
  return { tests, problems };
}

/** The ids of a file's mutants, and the files from which it imports an `UPPER_CASE` constant. */
function readSource(file) {
  const text = readFileSync(file, 'utf8');
  const found = (pattern) => Array.from(text.matchAll(pattern), ([, part]) => part);
  const imports = found(/import {[^}]*\b[A-Z_]{2,}\b[^}]*} from '(\..*?)'/g);
  return {
    file,
    ids: found(/stryMutAct_\w+\("(\d+)"\)/g),
    imports: imports.map((path) => join(dirname(file), `${path}.ts`)),
  };
}

/**
 * Every spec reaches a constant, by loading it. Rather than try all tests on such a mutant, this gives it to those
 * that run code of the same file, or of one that imports a constant from it.
 */
function assignLoadTimeMutants({ file, ids }, sources, tests, hitAtLoad) {
  const nearIds = [...ids, ...sources.filter(({ imports }) => imports.includes(file)).flatMap(({ ids }) => ids)];
  const users = tests.filter(({ hits }) => nearIds.some((id) => hits[id] && !hitAtLoad.has(id)));
  for (const id of ids.filter((id) => hitAtLoad.has(id))) {
    for (const { hits } of users.length ? users : tests) hits[id] ??= 1;
  }
}
