// Jest loads every test file anew for every mutant, which takes longer than the tests do. As one file, they load once.
// Left out: tests of the built package, which no mutant reaches, and those that load the TypeScript compiler.
import { readdirSync } from 'node:fs';
import '../support/server';

const wanted = globalThis.testNamePattern?.replaceAll('\\', '');

for (const folder of ['marble-tests', 'spec', 'spec/conformance', 'spec/properties']) {
  for (const file of readdirSync(folder).filter((name) => /(?<!recipes|stores)\.spec\.ts$/.test(name))) {
    // Stryker names the tests that cover the mutant. A file with none of them is not loaded.
    if (wanted?.includes(`${folder}/${file}`) === false) continue;
    describe(`${folder}/${file}`, () => void jest.requireActual(`../../${folder}/${file}`));
  }
}
