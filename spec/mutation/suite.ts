// Jest loads every test file anew for every mutant, which takes longer than the tests do. As one file, they load once.
// Left out: tests of the built package, which no mutant reaches, and those that load the TypeScript compiler.
import { readdirSync } from 'node:fs';
import '../support/server';

for (const folder of ['marble-tests', 'spec', 'spec/conformance', 'spec/properties']) {
  for (const file of readdirSync(folder).filter((name) => /(?<!recipes|stores)\.spec\.ts$/.test(name))) {
    describe(`${folder}/${file}`, () => void jest.requireActual(`../../${folder}/${file}`));
  }
}
