import { of, Subject, take } from 'rxjs';
import { oneAtATime } from './oneAtATime.mjs';

// Prints how many of 100,000 synchronous calls ran in order, with the stack of the first.
Error.stackTraceLimit = 1000;
const depth = () => new Error().stack.split('\n').length;
const { guard } = oneAtATime(process.argv[2]);
const first = new Subject();
first.pipe(guard()).subscribe();

let inOrder = 0;
const depths = new Set();
for (let id = 0; id < 100_000; id++) {
  const call = of(id).pipe(guard());
  (id % 2 ? call.pipe(take(1)) : call).subscribe(() => {
    if (id === inOrder) inOrder++;
    if (id % 10_000 === 0) depths.add(depth());
  });
}
first.complete();
console.log(`${inOrder} in order, at ${depths.size} depth`);
