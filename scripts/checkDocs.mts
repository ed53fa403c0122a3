// Compiles every TypeScript block of the README and docs/ against the built package, each as a module of its own,
// and follows every relative link. The blocks that use Angular need the example app to be installed.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const PLAIN = '.tmp/docs';
const ANGULAR = 'examples/angular/.tmp/docs';

if (!existsSync('examples/angular/node_modules')) throw new Error('Run `npm run test:browser` first.');

for (const folder of [PLAIN, ANGULAR]) {
  const types = folder === PLAIN ? ['node'] : ['jest'];
  const compilerOptions = {
    strict: true,
    target: 'ES2022',
    module: 'preserve',
    noEmit: true,
    skipLibCheck: true,
    types,
  };
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
}

const docs = readdirSync('docs', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.md'));
let count = 0;
for (const page of ['README.md', ...docs.map((file) => join('docs', file))]) {
  const text = readFileSync(page, 'utf8');
  for (const { 1: source, index } of text.matchAll(/```(?:ts|typescript)\n(.*?)```/gs)) {
    const name = `${page.replace(/\W/g, '-')}-line-${text.slice(0, index).split('\n').length}.mts`;
    writeFileSync(join(/from '@(angular|ngrx)\//.test(source!) ? ANGULAR : PLAIN, name), source!);
    count++;
  }
  for (const [, target] of text.matchAll(/\]\(([\w./-]+)(?:#[\w-]+)?\)/g)) {
    if (!existsSync(join(dirname(page), target!))) throw new Error(`${page} links to ${target}, which is missing.`);
  }
}

for (const folder of [PLAIN, ANGULAR]) execFileSync('npx', ['tsc', '-p', folder], { stdio: 'inherit' });
console.log(`${count} examples compile.`);
