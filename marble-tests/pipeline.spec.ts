import { asyncScheduler, throwError } from 'rxjs';
import {
  circuitBreak,
  CircuitBreaker,
  failFastOrdered,
  fromInputs,
  orderedMerge,
  retryBackoff,
  settleEach,
} from 'rxjs-steady';
import { httpError, marbleBackend } from 'rxjs-steady/testing';
import { observe } from '../spec/support/observe';
import { run } from './run';

const retry = { initialInterval: 2, jitter: 'none' };

function startPipeline(helpers, operator, whenOpen) {
  const backend = marbleBackend(helpers, {
    a: ['--#', '--#', '--a|'],
    b: ['---#', '-b|'],
    c: '-c|',
    d: '--d|',
    e: helpers.cold('--#', undefined, httpError(404)),
  });
  const breaker = new CircuitBreaker({ failureThreshold: 2, resetTimeout: 5 });
  const load = (url) => backend.get(url).pipe(circuitBreak(breaker, { whenOpen }), retryBackoff(retry));
  return { backend, breaker, result: fromInputs([...'abcde']).pipe(operator(load, 2)) };
}

describe('retry around a breaker', () => {
  it('counts every attempt, and stops retrying when the breaker opens', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('s#', undefined, httpError(503));
      const breaker = new CircuitBreaker({ failureThreshold: 3 });
      const result = source.pipe(circuitBreak(breaker), retryBackoff({ ...retry, maxRetries: 9 }));

      expectObservable(result).toBe(
        's--s----s 8ms #',
        undefined,
        expect.objectContaining({ name: 'CircuitOpenError' }),
      );
      expectSubscriptions(source.subscriptions).toBe(['^!', '3ms ^!', '8ms ^!']);
    });
  });

  it('waits out the open time inside orderedMerge, and keeps the order', () => {
    run((helpers) => {
      const { backend, result } = startPipeline(helpers, orderedMerge, 'wait');
      const seen = observe(result);
      helpers.flush();

      expect(seen).toMatchObject({ values: ['a', 'b', 'c', 'd'], errors: [{ status: 404 }] });
      // Opened at 3 and, by the probe, again at 10. Closed at 17.
      expect(backend.requests.map(({ url, start }) => url + start)).toEqual([
        'a0',
        'b0',
        'a8',
        'b15',
        'a17',
        'c17',
        'd19',
        'e20',
      ]);
      expect(backend.peakConcurrency).toBe(2);
    });
  });

  describe.each([orderedMerge, failFastOrdered, settleEach])('inside %p', (operator) => {
    it.each(['fail', 'wait'])(
      "with whenOpen '%s', leaves nothing behind whenever the subscriber leaves",
      (whenOpen) => {
        for (let frame = 0; frame <= 30; frame++) {
          run((helpers) => {
            const { backend, breaker, result } = startPipeline(helpers, operator, whenOpen);
            const seen = observe(result);
            let sent;
            helpers.at(frame + 0.5, () => {
              sent = backend.requests.length;
              seen.unsubscribe();
            });
            helpers.flush();

            expect(asyncScheduler.now()).toBe(frame + 0.5);
            expect(backend.requests.length).toBe(sent);
            expect(backend.requests.filter(({ outcome }) => outcome === 'pending')).toEqual([]);

            // No permit has leaked: once the open time is over, a call is let in.
            helpers.at(frame + 6, () => (sent = observe(throwError(() => 'let in').pipe(circuitBreak(breaker)))));
            helpers.flush();
            expect(sent.errors).toEqual(['let in']);
          });
        }
      },
    );
  });
});
