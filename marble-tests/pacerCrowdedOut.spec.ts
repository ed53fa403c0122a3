// A server has room for some calls, and the same ones must not be left out each time.
import { httpError, seededRandom } from 'rxjs-steady/testing';
import { failedOf, MINUTE, range, SECOND, socketError, Stage, type Server } from './Stage';

/** Gives times from 0.7 to 1.3 of a latency. */
function around(latency: number, seed = 1) {
  const random = seededRandom(seed);
  return () => Math.round(latency * (0.7 + 0.6 * random()));
}

describe.each([
  ['a 429', httpError(429)],
  ['a 503', httpError(503)],
  ['a 502', httpError(502)],
  ['a 500', httpError(500)],
  ['a cut connection', socketError('ECONNRESET')],
])('no call is lost to %s', (_, error) => {
  it.each([2, 8])('from a server with one seat too few, whose answers take %d s', (seconds) => {
    const [stage, latency] = [new Stage(), around(seconds * SECOND)];
    const freeAt = [0, 0, 0];
    const seats: Server = (now) => {
      const seat = freeAt.findIndex((time) => time <= now);
      if (seat < 0) return error;
      freeAt[seat] = now + latency();
      return stage.after(freeAt[seat] - now, 'ok');
    };
    stage.call(seats);
    stage.finish();
    stage.batch(150, seats, { concurrency: freeAt.length + 1 });
    stage.finish();
    expect(failedOf(stage.calls)).toEqual([]);
  });

  it('from the sick one of two backends that take turns, two calls at a time', () => {
    const [stage, latency] = [new Stage(), around(SECOND)];
    let turn = 0;
    stage.batch(400, () => stage.after(latency(), turn++ % 2 ? 'ok' : error), { concurrency: 2 });
    stage.finish();
    expect(failedOf(stage.calls)).toEqual([]);
  });
});

it.each([3, 5])(
  'none of %d routes is given up under one limit by the minute that states too short a wait',
  (routes) => {
    const lost = range(1, 8).flatMap((seed) => {
      const [stage, latency] = [new Stage({ random: seededRandom(seed) }), around(50, seed)];
      const used = [];
      const perMinute: Server = (now) => {
        const minute = Math.floor(now / MINUTE);
        used[minute] = (used[minute] ?? 0) + 1;
        return used[minute] > 30 ? stage.after(20, httpError(429, { retryAfter: 1 })) : stage.after(latency(), 'ok');
      };
      const next = (): unknown =>
        stage.calls.length < 300 && stage.call(perMinute, { route: `/${stage.calls.length % routes}` }, next);
      range(0, 32).forEach(next);
      stage.finish();
      return failedOf(stage.calls);
    });
    expect(lost).toEqual([]);
  },
);
