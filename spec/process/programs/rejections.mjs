import { setTimeout as sleep } from 'node:timers/promises';
import { from } from 'rxjs';
import * as steady from 'rxjs-steady';

// The third promise rejects first, and the fourth after the stream has ended.
const start = () =>
  [5, 30, 10, 60].map((ms, index) => sleep(ms).then(() => (index < 2 ? index : Promise.reject(`E${index}`))));

const [name] = process.argv.slice(2);
if (name === 'for await') {
  try {
    for await (const value of start()) console.log(value);
  } catch {
    console.log('caught');
  }
} else {
  const operator = steady[name];
  const quiet = { error: () => {} };
  for (const source of [from, steady.fromInputs, (list) => steady.fromInputs(new Set(list))]) {
    for (const concurrency of [1, 4]) {
      source(start()).pipe(operator(concurrency)).subscribe(quiet);
      source(start())
        .pipe(operator((promise) => promise, concurrency))
        .subscribe(quiet);
      source(start()).pipe(operator(concurrency)).subscribe(quiet).unsubscribe();
    }
    source(start())
      .pipe(operator({ concurrency: 1, maxQueued: 2 }))
      .subscribe(quiet);
  }
  steady.fromInputs(start()); // Never subscribed.
  await sleep(100);
  console.log('survived');
}
