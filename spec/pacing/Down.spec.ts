import { Down } from '../../src/engines/pacing/pause/Down';
import { Traffic } from '../../src/engines/pacing/Traffic';
import { got, MINUTE, SECOND, times } from './setbacks';

/** A lane that goes down at time 0, after the default patience. */
function downAfter(status: number, { hasServed = true, failureMs = 50 } = {}) {
  const traffic = new Traffic(50);
  if (hasServed) traffic.succeed(traffic.send(0), 50);
  traffic.fail(traffic.send(0), failureMs);
  return { traffic, down: new Down(traffic, got(status), -Infinity, 2 * MINUTE, 0) };
}

describe('the last round', () => {
  it.each([
    [500, true],
    [502, false],
    [429, false],
  ])('has its last answer within 10 s on a dead server: status %d, and served before: %p', (status, hasServed) => {
    const { down } = downAfter(status, { hasServed, failureMs: 2 * SECOND });
    expect(down.roundEndsAt + 2 * SECOND).toBeLessThanOrEqual(10 * SECOND);
  });

  it('is slower on a server that has served calls and now refuses them, but has room for as many', () => {
    const [dead, limited] = [502, 429].map((status) => downAfter(status, { failureMs: 0 }).down);
    expect(limited.longestGap).toBeGreaterThan(2 * dead.longestGap);
    expect(limited.roundEndsAt / limited.longestGap).toBeCloseTo(dead.roundEndsAt / dead.longestGap);
    expect(limited.roundEndsAt / limited.longestGap).toBeGreaterThan(3);
    expect(dead.longestGap).toBeGreaterThan(100);
  });

  it('ends before it has sent a dead server 200 calls', () => {
    const { traffic, down } = downAfter(502);
    times(199, () => down.onSend(traffic.send(0)));
    expect(down.roundEndsAt).toBeLessThan(0);
  });

  it('allows a call that fails in a new way another try only while it lasts', () => {
    const { down } = downAfter(502);
    const allows = (now: number) => down.allowsRetry(0, got(500), now);
    expect([down.roundEndsAt, down.roundEndsAt + 1].map(allows)).toEqual([true, false]);
  });
});
