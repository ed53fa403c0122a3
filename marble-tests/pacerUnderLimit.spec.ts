// Other trouble on a server that also limits. Each kind must be told from the limit, and from the other.
import { httpError, seededRandom } from 'rxjs-steady/testing';
import { always, bucket, failedOf, outage, range, SECOND, Stage, well, withBad, type Server } from './Stage';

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

  it.each([429, 503])('bad inputs that use up much of it do not make its %d pass for noise', (status) => {
    const [stage, limit] = [new Stage(), bucket(2, always(status))];
    const bad = range(0, 30).map((nth) => nth * 10 + 7);
    const servers = withBad(300, bad, behind(limit, always(500)), limit);
    const calls = stage.batchOf(servers, { concurrency: 8 });
    stage.finish();
    // Each bad input has eight attempts, and the limit takes two a second.
    const leastTime = ((270 + 30 * 8) / 2) * SECOND;
    expect(failedOf(calls)).toEqual(bad);
    expect(stage.now).toBeLessThan(1.5 * leastTime);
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

  it.each([7, 13, 23])('an outage of one input in %d is outlasted, whenever it begins', (step) => {
    for (let from = 60 * SECOND; from < 70 * SECOND; from += 2 * SECOND) {
      const stage = new Stage();
      const limit = bucket(3);
      const shard = outage(from, from + 25 * SECOND, always(500));
      const servers = Array.from({ length: 400 }, (_, index) => behind(limit, index % step ? well : shard));
      const calls = stage.batchOf(servers, { concurrency: 8 });
      stage.finish();
      expect(failedOf(calls)).toEqual([]);
    }
  });

  it('a call that keeps meeting the bare 503 of that limit is not given up', () => {
    const stage = new Stage();
    const bare = bucket(3, always(503));
    const unlucky: Server = (now, attempt) => (attempt < 20 ? httpError(503) : bare(now, attempt));
    const calls = stage.batchOf(
      Array.from({ length: 600 }, (_, index) => (index === 60 ? unlucky : bare)),
      { concurrency: 8 },
    );
    stage.finish();
    expect(failedOf(calls)).toEqual([]);
  });

  it('an input that always gets a bare 503 ends with its retries, however long the patience', () => {
    const stage = new Stage({ patience: Infinity });
    const limit = bucket(5);
    const calls = stage.batchOf(
      Array.from({ length: 600 }, (_, index) => (index === 60 ? always(503) : limit)),
      { concurrency: 8 },
    );
    stage.finish();
    expect(failedOf(calls)).toEqual([60]);
    expect(calls[60].sent.length).toBeLessThan(20);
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

  it.each([1, 2, 3])('many 503s at any pace do not excuse its 429s: seed %d', (seed) => {
    const [stage, random, limit] = [new Stage(), seededRandom(seed), bucket(20, always(429, 1))];
    const noisy: Server = (now, attempt) => (random() < 0.3 ? httpError(503) : limit(now, attempt));
    const calls = stage.batch(2000, noisy, { concurrency: 8 });
    stage.finish();
    const refusals = calls.flatMap(({ answers }) => answers).filter(({ status }) => status === 429);
    expect(failedOf(calls)).toEqual([]);
    expect(refusals.length).toBeLessThan(0.05 * calls.length);
  });
});

it('bare 429s now and then do not slow a batch on a server whose own refusals state a wait', () => {
  const timeWith = (share: number, seed: number) => {
    const [stage, random, limit] = [new Stage(), seededRandom(seed), bucket(20, always(429, 1))];
    stage.batch(2000, (now, attempt) => (random() < share ? httpError(429) : limit(now, attempt)), {
      concurrency: 8,
    });
    stage.finish();
    return stage.now;
  };
  for (const seed of [1, 2, 3]) expect(timeWith(0.02, seed)).toBeLessThan(1.1 * timeWith(0, seed));
});
