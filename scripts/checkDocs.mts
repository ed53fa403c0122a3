// Compiles every TypeScript block of the README and docs/ against the built package, each as a module of its own,
// and follows every relative link, to its heading if it names one. The blocks that use Angular need the example app to
// be installed.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

const PLAIN = '.tmp/docs';
const ANGULAR = 'examples/angular/.tmp/docs';

/** A page's text without its code blocks, in which nothing is a link or a heading. */
function proseOf(page: string): string {
  return readFileSync(page, 'utf8').replace(/^ *```.*?^ *```/gms, '');
}

/** The anchors that GitHub gives a page's headings. One that is taken already gets a number. */
function anchorsOf(page: string): Set<string> {
  const anchors = new Set<string>();
  for (const [, heading] of proseOf(page).matchAll(/^#+ (.*)/gm)) {
    const words = heading!.replace(/\]\([^)]*\)/g, '').toLowerCase();
    const name = words.replace(/[^\p{L}\p{Nd}_ -]/gu, '').replaceAll(' ', '-');
    let anchor = name;
    for (let n = 1; anchors.has(anchor); n++) anchor = `${name}-${n}`;
    anchors.add(anchor);
  }
  return anchors;
}

function brokenLinksOf(page: string): string[] {
  return [...proseOf(page).matchAll(/\]\(([\w./-]*)(?:#([^)\s]+))?\)/g)].flatMap(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(target)) return [`${page} links to ${path}, which is missing.`];
    if (!anchor || !target.endsWith('.md') || anchorsOf(target).has(anchor)) return [];
    return [`${page} links to #${anchor}, but ${target} has no such heading.`];
  });
}

const docs = readdirSync('docs', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.md'));
const pages = ['README.md', ...docs.map((file) => join('docs', file))];

const brokenLinks = pages.flatMap(brokenLinksOf);
if (brokenLinks.length) throw new Error(brokenLinks.join('\n'));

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
    // A guide uses this SDK, which only the tests of clients install.
    paths: { openai: [resolve('spec/clients/node_modules/openai/index.d.mts')] },
  };
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
}

let count = 0;
for (const page of pages) {
  const text = readFileSync(page, 'utf8');
  for (const { 1: source, index } of text.matchAll(/```(?:ts|typescript)\n(.*?)```/gs)) {
    const name = `${page.replace(/\W/g, '-')}-line-${text.slice(0, index).split('\n').length}.mts`;
    writeFileSync(join(/from '@(angular|ngrx)\//.test(source!) ? ANGULAR : PLAIN, name), source!);
    count++;
  }
}

for (const folder of [PLAIN, ANGULAR]) execFileSync('npx', ['tsc', '-p', folder], { stdio: 'inherit' });
console.log(`${count} examples compile.`);
