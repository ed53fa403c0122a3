// Measures how far the heap grows in the two cases that must be bounded. It fails if either is over its limit.
import { setImmediate as tick } from 'node:timers/promises';
import { NEVER, of, Subject } from 'rxjs';
import { fromInputs, orderedMerge } from 'rxjs-steady';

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

await stalledHead();
await longStream();
