import { Backoff } from '../../src/engines/pacing/blame/Backoff';
import { Traffic } from '../../src/engines/pacing/Traffic';
import { got, HOUR, MINUTE, sendOn, times } from './setbacks';

/** When each retry of a call goes, until its seven are used. */
function retriesOf(backoff: Backoff, { weight = 1, span = 0, chance = 0, now = 0 }) {
  const sent = [];
  while (backoff.hasRetryFor(weight, 7)) {
    backoff.add(weight, got(500, undefined, chance), true, now);
    sent.push((now = backoff.dueAt(span)));
  }
  return sent;
}

describe('Backoff', () => {
  it('has all its retries left after failures that were not charged to the call', () => {
    const backoff = new Backoff(new Traffic());
    times(20, () => backoff.add(1, got(429), false, 0));
    expect(retriesOf(backoff, {})).toHaveLength(7);
  });

  it('leaves a block time to run out, while refusals go on and no call succeeds', () => {
    const lastGap = (isServing: boolean) => {
      const server = new Traffic();
      const backoff = new Backoff(server);
      let [now, gap] = [HOUR, 0];
      times(20, () => {
        if (isServing) server.succeed(sendOn(server, now), now);
        backoff.add(1, got(429), false, now);
        now += gap = backoff.dueAt(0) - now;
      });
      return gap;
    };
    expect(lastGap(false)).toBeGreaterThan(5 * lastGap(true));
    expect(lastGap(false)).toBeLessThan(MINUTE);
  });

  it('starts afresh once it is cleared', () => {
    const backoff = new Backoff(new Traffic());
    const first = retriesOf(backoff, {});
    backoff.clear();
    expect(retriesOf(backoff, {})).toEqual(first);
  });

  it('is shortened by chance, by no more than half', () => {
    const [full, shortest] = [0, 1].map((chance) => retriesOf(new Backoff(new Traffic()), { chance }).at(-1));
    expect(shortest).toBe(full / 2);
  });

  it('has retries left when it has covered its span, if many calls are failing', () => {
    const sent = retriesOf(new Backoff(new Traffic()), { weight: 0.5, span: MINUTE });
    expect(sent.filter((time) => time >= MINUTE).length).toBeGreaterThan(2);
    expect(sent.length).toBeLessThan(3 * 7);
  });
});
