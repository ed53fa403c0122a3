// Measures how far the heap grows in the cases that must be bounded. It fails if any is over its limit.
import assert from 'node:assert/strict';
import { setImmediate as tick } from 'node:timers/promises';
import { NEVER, of, Subject } from 'rxjs';
import { fromInputs, fromPages, orderedMerge, toAsyncIterable } from 'rxjs-steady';

async function heapUsed(): Promise<number> {
  await tick();
  globalThis.gc!();
  return process.memoryUsage().heapUsed;
}

function report(name: string, bytes: number, limit: number): void {
  console.log(`${(bytes / 1e6).toFixed(2)} MB (limit ${limit / 1e6})  ${name}`);
  if (bytes > limit) process.exitCode = 1;
}

async function stalledHead(): Promise<void> {
  let pulled = 0;
  function* inputs(): Generator<number> {
    while (pulled < 1_000_000) yield pulled++;
  }
  const before = await heapUsed();
  const subscription = fromInputs(inputs())
    .pipe(orderedMerge((id) => (id ? Promise.resolve({ id }) : NEVER), 16))
    .subscribe();
  const growth = (await heapUsed()) - before;
  subscription.unsubscribe();
  report(`the first task stalled, 1,000,000 lazy inputs (${pulled} pulled)`, growth, 5e6);
}

async function longStream(): Promise<void> {
  const source = new Subject<number>();
  let delivered = 0;
  const subscription = source
    .pipe(orderedMerge((id) => (id % 2 ? Promise.resolve({ id }) : of({ id })), 16))
    .subscribe(() => delivered++);
  const pushUntil = async (count: number): Promise<number> => {
    while (delivered < count) {
      for (let id = 0; id < 1000; id++) source.next(id);
      await tick();
    }
    return heapUsed();
  };
  const warm = await pushUntil(100_000);
  const growth = (await pushUntil(1_100_000)) - warm;
  subscription.unsubscribe();
  // Half a byte for each task: any real leak is more.
  report('a stream that stays open for 1,000,000 tasks', growth, 5e5);
}

async function slowReader(): Promise<void> {
  const [total, pageSize] = [1_000_000, 100];
  const items = fromPages(async (first: number = 0) => ({
    items: Array.from({ length: pageSize }, (_, offset) => ({ id: first + offset })),
    next: first + pageSize < total ? first + pageSize : null,
  }));
  const before = await heapUsed();
  let [read, growth] = [0, 0];
  for await (const { id } of toAsyncIterable(items.pipe(orderedMerge(async (item) => ({ ...item }), 16)))) {
    assert.equal(id, read++);
    // Pages and tasks need only microtasks, so in any one of these pauses they would run to the end if they could.
    if (id % 100 === 0) await tick();
    if (id % 100_000 === 0) growth = Math.max(growth, (await heapUsed()) - before);
  }
  assert.equal(read, total);
  report('1,000,000 items from fromPages to a slow reader, at its highest', growth, 2e6);
}

await stalledHead();
await longStream();
await slowReader();
