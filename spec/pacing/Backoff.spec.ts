import { Backoff } from '../../src/engines/pacing/blame/Backoff';
import { Traffic } from '../../src/engines/pacing/Traffic';
import { got, HOUR, MINUTE, sendOn, times } from './setbacks';

/** When each retry of a call goes, until its seven are used. */
function retriesOf(backoff: Backoff, { weight = 1, span = 0, chance = 0, now = 0 }) {
  const sent = [];
  while (backoff.used + weight <= 7) {
    backoff.add(weight, got(500, undefined, chance), weight, now);
    sent.push((now = backoff.dueAt(span)));
  }
  return sent;
}

describe('Backoff', () => {
  it('has all its retries left after failures that were not charged to the call', () => {
    const backoff = new Backoff(new Traffic());
    times(20, () => backoff.add(1, got(429), 0, 0));
    expect(retriesOf(backoff, {})).toHaveLength(7);
  });

  it('leaves a block time to run out, while refusals go on and no call succeeds', () => {
    const lastGap = (isServing: boolean) => {
      const server = new Traffic();
      const backoff = new Backoff(server);
      let [now, gap] = [HOUR, 0];
      times(20, () => {
        if (isServing) server.succeed(sendOn(server, now), now);
        backoff.add(1, got(429), 0, now);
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

  it('has covered its span by each retry that the next failure could make the last', () => {
    const sent = retriesOf(new Backoff(new Traffic()), { weight: 0.5, span: MINUTE });
    expect(sent).toHaveLength(14);
    expect(sent.findIndex((time) => time >= MINUTE)).toBe(12);
  });
});
