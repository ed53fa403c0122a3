import { CallQueue, type Rank } from '../../src/engines/admission/CallQueue';
import { Heap } from '../../src/util/Heap';

function queueOf(priorities: number[]) {
  const queue = new CallQueue<Rank>();
  return { queue, places: priorities.map((priority, ticket) => queue.add({ priority, ticket })) };
}

const rising = (length: number) => Array.from({ length }, (_, priority) => priority);

afterEach(() => jest.restoreAllMocks());

describe('CallQueue', () => {
  it('needs no heap for calls that come in order', () => {
    const push = jest.spyOn(Heap.prototype, 'push');
    const { queue } = queueOf([2, 1, 1, 0]);
    expect([queue.head, push.mock.calls]).toEqual([{ priority: 2, ticket: 0 }, []]);
  });

  it('keeps the order of the rest when most have left', () => {
    const { queue, places } = queueOf(rising(100));
    for (const place of places) if (place.ticket % 25) queue.remove(place);
    const tickets = Array.from({ length: queue.size }, () => {
      const { ticket } = queue.head!;
      queue.remove(places[ticket]);
      return ticket;
    });
    expect([tickets, queue.head]).toEqual([[75, 50, 25, 0], undefined]);
  });

  it('sweeps out those that have left, in constant time for each', () => {
    const { queue, places } = queueOf(rising(200));
    const push = jest.spyOn(Heap.prototype, 'push');
    for (const place of places.slice(0, -1)) queue.remove(place);
    expect(push.mock.calls.length).toBeLessThan(200);
    expect(push.mock.contexts[0].size).toBeLessThanOrEqual(2);
  });
});
