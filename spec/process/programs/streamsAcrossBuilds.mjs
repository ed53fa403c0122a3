import { createRequire } from 'node:module';
import { of } from 'rxjs';
import * as esm from 'rxjs-steady';

const cjs = createRequire(import.meta.url)('rxjs-steady');

for (const [ends, middle] of [
  [esm, cjs],
  [cjs, esm],
]) {
  let [pages, tasks] = [0, 0];
  const items = ends.fromPages(() => of({ items: [1, 2, 3, 4], next: ++pages < 100 ? pages : null }));
  for await (const task of ends.toAsyncIterable(items.pipe(middle.orderedMerge(() => of(++tasks), 2)))) {
    if (task === 3) break;
  }
  console.log(`${pages} pages, ${tasks} tasks`);
}
