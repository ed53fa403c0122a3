import { readFileSync } from 'node:fs';
import { ModuleKind, ScriptTarget, transpileModule } from 'typescript';

/** Runs the TypeScript blocks of a page under docs/ that have these words, each as a module, and gives their exports. */
export function loadExample(page: string, words = '') {
  const exports = {};
  for (const [, source] of readFileSync(`${__dirname}/../../docs/${page}.md`, 'utf8').matchAll(/```ts\n(.*?)```/gs)) {
    if (!source.includes(words)) continue;
    const compilerOptions = { module: ModuleKind.CommonJS, target: ScriptTarget.ES2022 };
    new Function('require', 'exports', transpileModule(source, { compilerOptions }).outputText)(require, exports);
  }
  return exports;
}
