import { lastValueFrom } from 'rxjs';
import { fetchJson } from 'rxjs-steady';
import { serveUnevenBook } from './bookServer.mts';
import { drawLegend, drawTimeline } from './drawTimeline.mts';
import { CONCURRENCY, loadBook, type OperatorName } from './loadBook.mts';
import { showSteady } from './showSteady.mts';

const PROMISES: Record<OperatorName, string> = {
  orderedMerge: 'a failure shows in its place',
  failFastOrdered: 'a failure shows at once',
  settleEach: 'a failure shows as a value',
};

async function compareOperators(urls: string[]): Promise<void> {
  console.log(`Loading ${urls.length} URLs, ${CONCURRENCY} at a time, and delivering them in order.`);
  console.log(drawLegend('queued', 'running', 'waiting', 'delivered', 'failed', 'cancelled'));
  const runs = [];
  for (const name of Object.keys(PROMISES) as OperatorName[]) {
    const recording = await loadBook(name, urls);
    runs.push({ name, rows: recording.rows, ms: recording.now() });
  }
  const longest = Math.max(...runs.map(({ ms }) => ms));
  for (const { name, rows } of runs) console.log(`\n${name}: ${PROMISES[name]}\n${drawTimeline(rows, longest)}`);
}

// A reader such as `head` closes the pipe when it has had enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit(0);
});

const urls = process.argv.slice(2);
const invalid = urls.find((url) => !URL.canParse(url) || !/^https?:/i.test(url));
if (invalid !== undefined) {
  console.error(`Not an http or https URL: ${JSON.stringify(invalid)}\nUsage: npm start -- [URL...]`);
  process.exit(2);
}

// Node loads its HTTP client at the first call, which would stretch the first timeline.
await lastValueFrom(fetchJson('data:application/json,0'));

if (urls.length) {
  await compareOperators(urls);
} else {
  const book = await serveUnevenBook();
  console.log('A local server has 8 chapters. Chapter 2 is slow, and chapter 5 is broken.');
  await compareOperators(book.urls).finally(book.close);
  await showSteady();
}
