import { Queue } from '../src/util/Queue';

it.each([1, 1023, 1024, 1025, 3000])(
  'Queue keeps its order when it is filled by %d and part or all is taken',
  (count) => {
    const queue = new Queue<number>();
    const taken = [];
    let pushed = 0;
    for (const left of [0, 1, count, 0, 0]) {
      for (let n = 0; n < count; n++) queue.push(pushed++);
      while (queue.size > left) taken.push(queue.shift());
    }
    expect(taken).toEqual([...Array(pushed).keys()]);
  },
);
