import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import { build } from 'esbuild';

const BUNDLE = 'specs.cjs';
/** No mutant reaches another process, or an example of the docs, which loads the built package. */
const OUT_OF_REACH = /\b(runProgram|loadExample|child_process)'/;

export const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(ending) && !file.includes('node_modules'))
    .map((file) => `${folder}/${file}`)
    .sort();

const keepDirname = {
  name: 'keep __dirname',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('__dirname', JSON.stringify(dirname(path))),
      loader: 'ts',
    })),
};

/** Puts the specs and the source into one file, and gives the names of the specs. */
export async function writeBundle() {
  const specs = ['marble-tests', 'spec', 'src']
    .flatMap((folder) => filesIn(folder, '.spec.ts'))
    .filter((file) => !OUT_OF_REACH.test(readFileSync(file, 'utf8')));
  const loaders = specs.map((file) => `'${file}': () => require('./${file}')`);
  await build({
    stdin: { contents: `module.exports = { ${loaders} }`, resolveDir: resolve() },
    outfile: BUNDLE,
    bundle: true,
    platform: 'node',
    packages: 'external',
    alias: {
      'rxjs-steady': './src/index.ts',
      'rxjs-steady/angular': './src/angular/index.ts',
      'rxjs-steady/testing': './src/testing/index.ts',
      // It adds its hooks as it loads, so it has to load anew with each spec.
      'jasmine-marbles': './node_modules/jasmine-marbles/bundles/jasmine-marbles.umd.js',
    },
    banner: { js: "'use strict';" },
    keepNames: true,
    ignoreAnnotations: true,
    plugins: [keepDirname],
    logLevel: 'error',
  });
  return specs;
}

let evaluate;

/** Evaluates a spec and its own copy of the source. Packages are loaded once for all. */
export function loadSpec(file) {
  evaluate ??= compileFunction(readFileSync(BUNDLE, 'utf8'), ['module', 'require'], { filename: resolve(BUNDLE) });
  const module = {};
  evaluate(module, createRequire(resolve(BUNDLE)));
  module.exports[file]();
}
