// Installs the package as a user would, from a tarball and from a git URL, and runs the README's first example.
// Angular is absent there. It also compiles the declarations that do not need Angular on the oldest TypeScript.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { serveBook } from '../examples/terminal/bookServer.mts';

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)(command, args, { cwd, timeout: 600_000 })).stdout.trim();
}

async function compileOnOldestTypeScript(app: string): Promise<void> {
  await run(app, 'npm', 'install', '--prefer-offline', '--no-audit', 'typescript@4.9');
  const source = `
    export * as main from 'rxjs-steady';
    export * as testing from 'rxjs-steady/testing';
    export * as redis from 'rxjs-steady/redis';`;
  const options = ['--strict', '--noEmit', '--target', 'es2022', '--lib', 'es2022,dom'];
  for (const [resolution, module, ...files] of [
    ['node', 'commonjs', 'types.ts'],
    ['node16', 'node16', 'types.mts', 'types.cts'],
  ] as const) {
    for (const file of files) writeFileSync(join(app, file), source);
    await run(app, 'npx', 'tsc', ...options, '--moduleResolution', resolution, '--module', module, ...files);
    console.log(`The declarations compile: ${await run(app, 'npx', 'tsc', '--version')}, ${resolution}`);
  }
}

/** A function stands in for the Redis client, and books every start at once. */
const SHARED_QUOTA = `
  import { of } from 'rxjs';
  import { rateLimit, RateLimiter } from 'rxjs-steady';
  import { redisStore } from 'rxjs-steady/redis';
  const store = redisStore(async () => [0, 0], 'key');
  of('started').pipe(rateLimit(new RateLimiter({ rate: { limit: 1, interval: 1 }, store }))).subscribe(console.log);`;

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
    for (const other of ['@angular', 'redis', 'ioredis']) {
      assert.ok(!existsSync(join(app, 'node_modules', other)), `${other} must not be installed with the package`);
    }
    for (const [format, file] of [['esm', 'app.mjs'] as const, ['cjs', 'app.cjs'] as const]) {
      writeFileSync(join(app, file), transformSync(program, { loader: 'ts', format }).code);
      assert.equal(await run(app, process.execPath, file), 'Harbour\nFog\nThe Lamp\nLow Tide\nThe Wreck');
      console.log(`The README's example runs: ${kind}, ${format}`);
      writeFileSync(join(app, file), transformSync(SHARED_QUOTA, { format }).code);
      assert.equal(await run(app, process.execPath, file), 'started');
      console.log(`rxjs-steady/redis runs: ${kind}, ${format}`);
    }
  }
  await compileOnOldestTypeScript(join(scratch, 'tarball'));
} finally {
  book.close();
  rmSync(scratch, { recursive: true, force: true });
}
