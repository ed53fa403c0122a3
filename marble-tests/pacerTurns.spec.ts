// Calls that keep failing share the pacer's turns with good ones, and must neither starve them nor take them down.
import { httpError, seededRandom } from 'rxjs-steady/testing';
import { always, bucket, failedOf, MINUTE, outage, range, SECOND, Stage, withBad, type Server } from './Stage';

describe('a row of bad inputs', () => {
  it('is probed from both ends, so the good call behind it is found before patience runs out', () => {
    const stage = new Stage();
    const bad = [...range(0, 40), 41];
    const calls = stage.batchOf(withBad(42, bad, always(429, 10), outage(0, SECOND, always(429, 10))));
    stage.finish();
    expect(failedOf(calls)).toEqual(bad);
  });

  it('does not take every turn of a slow pace from the good calls', () => {
    const stage = new Stage({ rate: { limit: 1, interval: SECOND } });
    const bad = range(10, 6);
    const calls = stage.batchOf(withBad(40, bad, always(429)), { concurrency: 8 });
    stage.finish();
    expect(failedOf(calls)).toEqual(bad);
    expect(calls.at(-1).endedAt).toBeLessThan(2 * MINUTE);
  });

  it('is got through in the last round, though the learnt rate leaves no room for it', () => {
    const stage = new Stage();
    const bad = range(60, 40);
    const calls = stage.batchOf(withBad(150, bad, always(500), bucket(4)), { concurrency: 4 });
    stage.finish();
    expect(failedOf(calls)).toEqual(bad);
  });

  it('is got through in the last round, though a stray failure took the pacer down', () => {
    const stage = new Stage();
    const bad = range(20, 24);
    const fails: Server = () => httpError(stage.pacer.state === 'down' ? 500 : 502);
    const calls = stage.batchOf(withBad(100, bad, fails), { concurrency: 8 });
    stage.finish();
    expect(failedOf(calls)).toEqual(bad);
  });
});

it('calls that outlast an outage of their shard still have retries for the noise after it', () => {
  const lost = range(1, 4).flatMap((seed) => {
    const [stage, random] = [new Stage(), seededRandom(seed)];
    const noisy: Server = () => (random() < 0.25 ? httpError(500) : 'ok');
    const shard: Server = (now, attempt) => (now > SECOND && now < 31 * SECOND ? httpError(502) : noisy(now, attempt));
    const calls = stage.batchOf(
      range(0, 3000).map((index) => (index % 30 ? noisy : shard)),
      { concurrency: 64 },
    );
    stage.finish();
    return failedOf(calls);
  });
  expect(lost.length).toBeLessThan(3);
});

it('inputs that are told to wait, and then succeed, do not slow a batch on a limit that states no wait', () => {
  const timeWith = (told: number[]) => {
    const stage = new Stage();
    const limit = bucket(50);
    const waits: Server = (now, attempt) =>
      attempt < 3 ? httpError(429, { retryAfter: attempt ? 2 : undefined }) : limit(now, attempt);
    stage.batchOf(withBad(4000, told, waits, limit), { concurrency: 16 });
    stage.finish();
    return stage.now;
  };
  expect(timeWith(range(1, 10).map((nth) => nth * 300))).toBeLessThan(1.1 * timeWith([]));
});
