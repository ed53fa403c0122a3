import { Heap } from '../src/util/Heap';

function heapOf(...items: number[]) {
  const heap = new Heap<number>((a, b) => a < b);
  for (const item of items) heap.push(item);
  return heap;
}

const drain = (heap: Heap<number>) => Array.from({ length: heap.size }, () => [heap.first, heap.dropFirst()][0]);

describe('Heap', () => {
  it('gives its items in order', () => {
    const heap = heapOf(5, 3, 8, 1, 9, 2, 7, 3, 6, 4);
    expect(drain(heap)).toEqual([1, 2, 3, 3, 4, 5, 6, 7, 8, 9]);
    expect(heap.first).toBeUndefined();
  });

  it('keeps its order when some are taken out', () => {
    const heap = heapOf(5, 3, 8, 1, 9, 2, 7, 6, 4);
    heap.keepOnly((item) => item % 2 === 0);
    expect(drain(heap)).toEqual([2, 4, 6, 8]);
  });
});
