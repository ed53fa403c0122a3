import { readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';

/** Runs the one TypeScript block of docs/angular.md that has these words in it, and gives its exports. */
export function loadBlock(words: string) {
  const blocks = readFileSync(`${__dirname}/../../docs/angular.md`, 'utf8').matchAll(/```ts\n(.*?)```/gs);
  const [, source] = [...blocks].find(([block]) => block.includes(words));
  const module = { exports: {} };
  new Function('require', 'module', transformSync(source, { loader: 'ts', format: 'cjs' }).code)(require, module);
  return module.exports;
}
