// Installs the package as a user would, from a tarball and from a git URL, and runs the README's first example.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { serveBook } from '../examples/terminal/bookServer.mts';

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)(command, args, { cwd, timeout: 600_000 })).stdout.trim();
}

const root = process.cwd();
const scratch = mkdtempSync(join(tmpdir(), 'rxjs-steady-'));
const book = await serveBook((chapter) => ({ ms: 100 - chapter * 10, status: 200 }));

try {
  const example = /```ts\n(.*?)```/s.exec(readFileSync('README.md', 'utf8'))![1]!;
  const program = example.replace('http://localhost:8080', new URL(book.urls[0]!).origin);
  assert.notEqual(program, example, "The README's example must name http://localhost:8080");

  const tarball = join(scratch, (await run(root, 'npm', 'pack', '--pack-destination', scratch)).split('\n').pop()!);
  console.log(await run(root, 'npx', 'publint', '--strict', tarball));
  console.log(await run(root, 'npx', 'attw', tarball));

  for (const [kind, source] of Object.entries({ tarball, git: `git+${pathToFileURL(root).href}` })) {
    const app = join(scratch, kind);
    mkdirSync(app);
    writeFileSync(join(app, 'package.json'), '{}');
    await run(app, 'npm', 'install', '--prefer-offline', '--no-audit', 'rxjs@7', source);
    for (const [format, file] of [['esm', 'app.mjs'] as const, ['cjs', 'app.cjs'] as const]) {
      writeFileSync(join(app, file), transformSync(program, { loader: 'ts', format }).code);
      assert.equal(await run(app, process.execPath, file), 'Harbour\nFog\nThe Lamp\nLow Tide\nThe Wreck');
      console.log(`The README's example runs: ${kind}, ${format}`);
    }
  }
} finally {
  book.close();
  rmSync(scratch, { recursive: true, force: true });
}
