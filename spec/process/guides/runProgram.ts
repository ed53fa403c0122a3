import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { buildSync } from 'esbuild';

const ROOT = join(__dirname, '../../..');
const bundles = new Map<string, string>();

/** The program of a page of docs/guides with the built package, as one file, which Node starts sooner than many. */
function bundle(guide: string) {
  const page = readFileSync(join(ROOT, `docs/guides/${guide}.md`), 'utf8');
  const blocks = [...page.matchAll(/```ts\n(.*?)```/gs)];
  if (blocks.length !== 1) throw new Error(`${guide}.md must hold one program, but holds ${blocks.length}.`);
  return buildSync({
    // The SDKs are installed in spec/clients.
    stdin: { contents: blocks[0][1], loader: 'ts', resolveDir: join(ROOT, 'spec/clients') },
    alias: { 'rxjs-steady': join(ROOT, 'dist/index.mjs') },
    bundle: true,
    platform: 'node',
    format: 'esm',
    write: false,
  }).outputFiles[0].text;
}

/** Puts a guide's program in a new folder, in which it then runs. */
export function programOf(guide: string) {
  if (!bundles.has(guide)) bundles.set(guide, bundle(guide));
  const folder = mkdtempSync(join(tmpdir(), 'rxjs-steady-'));
  writeFileSync(join(folder, 'program.mjs'), bundles.get(guide));

  function run(args: string[], { env = {}, flags = [] as string[] } = {}) {
    // Without --liftoff-only, each run would spend CPU on optimizing the WebAssembly parser of `fetch`.
    const child = spawn(process.execPath, ['--liftoff-only', ...flags, 'program.mjs', ...args], {
      cwd: folder,
      env: { ...process.env, ...env },
      timeout: 25_000,
    });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    const ended = once(child, 'close').then(([status, signal]) => ({
      status,
      signal,
      lines: output.stdout.split('\n').slice(0, -1),
      stderr: output.stderr,
    }));
    /** Waits until a condition holds, and fails if the program ends first. */
    async function until(condition: (soFar: typeof output) => boolean) {
      while (!condition(output)) {
        if (await Promise.race([ended, setTimeout(5)])) throw new Error(`It ended first: ${JSON.stringify(output)}`);
      }
    }
    return Object.assign(ended, { child, until });
  }

  return { run, path: (file: string) => join(folder, file), remove: () => rmSync(folder, { recursive: true }) };
}
