import { setImmediate as tick } from 'node:timers/promises';
import { NEVER, of, Subject } from 'rxjs';
import * as steady from 'rxjs-steady';

// Prints how many inputs and values can still be reached after delivery, while the stream stays open.
const refs = [];
const tracked = (object) => (refs.push(new WeakRef(object)), object);
const source = new Subject();
const subscription = source.pipe(steady[process.argv[2]]((input) => input.work(), 2)).subscribe();
for (let i = 0; i < 10; i++) source.next(tracked({ work: i % 2 ? () => of(tracked({})) : async () => tracked({}) }));
source.next({ work: () => NEVER });

await tick();
globalThis.gc();
console.log(`${refs.filter((ref) => ref.deref()).length} of ${refs.length}`);
subscription.unsubscribe();
