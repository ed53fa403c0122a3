import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import { build } from 'esbuild';

const BUNDLE = 'specs.cjs';
/** No mutant reaches another process. */
const OUT_OF_REACH = /\b(runProgram|child_process)'/;
const ENTRY_POINTS = {
  'rxjs-steady': './src/index.ts',
  'rxjs-steady/angular': './src/angular/index.ts',
  'rxjs-steady/redis': './src/redis/index.ts',
  'rxjs-steady/testing': './src/testing/index.ts',
};

export const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(ending) && !file.includes('node_modules'))
    .map((file) => `${folder}/${file}`)
    .sort();

const keepPaths = {
  name: 'keep __dirname and __filename',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8')
        .replaceAll('__dirname', JSON.stringify(dirname(path)))
        .replaceAll('__filename', JSON.stringify(path)),
      loader: 'ts',
    })),
};

/** Puts the specs and the source into one file, and gives the names of the specs. */
export async function writeBundle() {
  const specs = ['marble-tests', 'spec', 'src']
    .flatMap((folder) => filesIn(folder, '.spec.ts'))
    .filter((file) => new RegExp(process.env.MUTATION_SPECS ?? '').test(file))
    .filter((file) => !OUT_OF_REACH.test(readFileSync(file, 'utf8')));
  const paths = [...specs.map((file) => [file, `./${file}`]), ...Object.entries(ENTRY_POINTS)];
  const loaders = paths.map(([name, path]) => `'${name}': () => require('${path}')`);
  await build({
    stdin: { contents: `module.exports = { ${loaders} }`, resolveDir: resolve() },
    outfile: BUNDLE,
    bundle: true,
    platform: 'node',
    packages: 'external',
    alias: {
      ...ENTRY_POINTS,
      // It adds its hooks as it loads, so it has to load anew with each spec.
      'jasmine-marbles': './node_modules/jasmine-marbles/bundles/jasmine-marbles.umd.js',
    },
    banner: { js: "'use strict';" },
    keepNames: true,
    ignoreAnnotations: true,
    plugins: [keepPaths],
    logLevel: 'error',
  });
  return specs;
}

let evaluate;

/**
 * Evaluates a spec and its own copy of the source. Packages are loaded once for all, but a spec gets a copy of one that
 * it mocks. `jest.mock` is not hoisted, so it changes that copy, from which the bundle reads an import at each use.
 */
export function loadSpec(file) {
  evaluate ??= compileFunction(readFileSync(BUNDLE, 'utf8'), ['module', 'require'], { filename: resolve(BUNDLE) });
  const requireActual = createRequire(resolve(BUNDLE));
  const mocked = Array.from(readFileSync(file, 'utf8').matchAll(/jest\.mock\('(.+?)'/g), ([, name]) => name);
  const copies = {};
  const module = {};
  function require(name) {
    // An example of the docs asks for the package by its name as it runs, and gets the bundled source too.
    if (name in ENTRY_POINTS) return module.exports[name]();
    return mocked.includes(name) ? (copies[name] ??= { ...requireActual(name) }) : requireActual(name);
  }
  Object.assign(globalThis.jest, { requireActual, mock: (name, make) => Object.assign(require(name), make()) });
  evaluate(module, require);
  module.exports[file]();
}
