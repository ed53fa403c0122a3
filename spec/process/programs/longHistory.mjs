import { EMPTY, NEVER, VirtualTimeScheduler } from 'rxjs';
import { oneAtATime } from './oneAtATime.mjs';

// Prints the MB that the heap grows by over a million calls that run one at a time, and then over calls that wait and leave.
const scheduler = new VirtualTimeScheduler();
const { policy, guard } = oneAtATime(process.argv[2], { rate: { limit: 100, interval: 100 }, scheduler });

function growthOver(count, work) {
  const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);
  const before = heap();
  for (let n = 0; n < count; n++) work();
  return Math.max(0, Math.floor((heap() - before) / 2 ** 20));
}

let completed = 0;
const call = EMPTY.pipe(guard());
const run = () => (scheduler.frame++, call.subscribe({ complete: () => completed++ }));
console.log(growthOver(1_000_000, run), completed);

// One runs, and one waits before them and one behind, so that those that leave are neither first nor last.
scheduler.frame += 100;
for (const priority of [0, 0, 2]) NEVER.pipe(guard({ priority })).subscribe();
const urgent = NEVER.pipe(guard({ priority: 1 }));
console.log(
  growthOver(200_000, () => urgent.subscribe().unsubscribe()),
  policy.snapshot().queued,
);
