import { Subscriber } from 'rxjs';
import { Pacer } from 'rxjs-steady';
import { PacedCall } from '../../src/engines/pacing/PacedCall';

function benchOf(count: number) {
  const gate = new Pacer().pacerGate();
  const calls = Array.from(
    { length: count },
    () => new PacedCall(gate, null, new Subscriber(), { priority: 0 } as never),
  );
  for (const call of calls) gate.waiting.bench(call);
  return { room: gate.waiting, calls };
}

describe('WaitingRoom', () => {
  it('recalls the call that has been benched longest', () => {
    const { room, calls } = benchOf(3);
    room.recall(1);
    expect(room.ready.head).toBe(calls[0]);
    expect([room.ready.size, room.size, room.hasBenched]).toEqual([1, 3, true]);
  });

  it('lets go of benched calls once all have left', () => {
    const { room, calls } = benchOf(2);
    for (const call of calls) call.leaveQueue();
    expect(room.hasBenched).toBe(false);
  });

  it('counts dismissed calls until they are told, and never recalls them', () => {
    const { room } = benchOf(2);
    room.dismissAll();
    room.recall(Infinity);
    expect([room.size, room.dismissed.size]).toEqual([2, 2]);
  });
});
