// Other trouble on a server that also limits. Each kind must be told from the limit, and from the other.
import { httpError, seededRandom } from 'rxjs-steady/testing';
import { always, bucket, outage, SECOND, Stage, well, type Server } from './Stage';

const failedOf = (calls) => calls.flatMap(({ outcome }, index) => (outcome === 'ok' ? [] : index));

/** A request meets the limit first, and if it passes, the server behind it. */
const behind =
  (limit: Server, server: Server): Server =>
  (now, attempt) => {
    const answer = limit(now, attempt);
    return answer === 'ok' ? server(now, attempt) : answer;
  };

/** Refuses a request that comes within `ms` of the last that it took. */
function oneEvery(ms: number): Server {
  let takenAt = -Infinity;
  return (now) => (now - takenAt < ms ? httpError(429) : ((takenAt = now), 'ok'));
}

describe('under a low limit', () => {
  it.each([1500, 2000, 2500])('bad inputs that fill every place take no good one with them: a call in %d ms', (ms) => {
    const stage = new Stage();
    const limit = oneEvery(ms);
    const bad = [40, 41, 42, 43];
    const servers = Array.from({ length: 60 }, (_, index) => behind(limit, bad.includes(index) ? always(429) : well));
    const calls = stage.batchOf(servers, { concurrency: 2 });
    stage.finish();
    expect(failedOf(calls)).toEqual(bad);
  });

  it('a batch with little patience still ends soon after it, if the refusals never stop', () => {
    const stage = new Stage({ patience: 10 * SECOND });
    const limit = oneEvery(2 * SECOND);
    const calls = stage.batch(200, behind(limit, outage(60 * SECOND, Infinity, always(429))), { concurrency: 4 });
    stage.finish();
    expect(calls).toHaveLength(200);
    expect(
      stage.now - Math.max(...calls.map(({ outcome, endedAt }) => (outcome === 'ok' ? endedAt! : 0))),
    ).toBeLessThan(35 * SECOND);
  });

  it.each([7, 13, 23])('an outage of one input in %d is outlasted', (step) => {
    const stage = new Stage();
    const limit = bucket(3);
    const shard = outage(60 * SECOND, 85 * SECOND, always(500));
    const servers = Array.from({ length: 400 }, (_, index) => behind(limit, index % step ? well : shard));
    const calls = stage.batchOf(servers, { concurrency: 8 });
    stage.finish();
    expect(failedOf(calls)).toEqual([]);
  });
});

describe('on a server that says 429 when calls are too fast', () => {
  it.each([1, 2, 3])('a 503 now and then does not slow the batch: seed %d', (seed) => {
    const timeWith = (share: number) => {
      const stage = new Stage();
      const random = seededRandom(seed);
      const noisy = () => (random() < share ? httpError(503) : 'ok');
      const calls = stage.batch(2000, behind(bucket(200), noisy), { concurrency: 32 });
      stage.finish();
      expect(failedOf(calls)).toEqual([]);
      return stage.now;
    };
    expect(timeWith(0.02) / timeWith(0)).toBeLessThan(1.3);
  });
});
