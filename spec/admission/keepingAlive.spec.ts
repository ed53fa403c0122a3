// Which timers keep a process from ending. spec/process shows the same with real processes.
import { NEVER, of, throwError } from 'rxjs';
import { circuitBreak, CircuitBreaker, rateLimit, RateLimiter, retryBackoff } from 'rxjs-steady';
import { observe, thrower } from '../support/observe';

const HOUR = 3_600_000;
const fail = throwError(() => new Error('down'));

function openBreaker() {
  const breaker = new CircuitBreaker({ failureThreshold: 1, resetTimeout: HOUR });
  observe(fail.pipe(circuitBreak(breaker)));
  return breaker;
}

afterEach(() => jest.restoreAllMocks());

describe('in Node', () => {
  let setTimer;
  const isHeld = () => setTimer.mock.results.at(-1).value.hasRef();
  beforeEach(() => (setTimer = jest.spyOn(globalThis, 'setInterval')));

  it.each([
    ['a retry', () => fail.pipe(retryBackoff())],
    [
      'a rate',
      () => {
        const limited = of(1).pipe(rateLimit(new RateLimiter({ rate: { limit: 1, interval: HOUR } })));
        observe(limited);
        return limited;
      },
    ],
  ])('a call that waits for %s holds the process', (_, call) => {
    const seen = observe(call());
    const wasHeld = isHeld();
    seen.unsubscribe();
    expect(wasHeld).toBe(true);
  });

  it('a watched breaker holds it only while a call waits', () => {
    const breaker = openBreaker();
    const watcher = observe(breaker.state$);
    const held = [isHeld()];
    const call = observe(NEVER.pipe(circuitBreak(breaker, { whenOpen: 'wait' })));
    held.push(isHeld());
    call.unsubscribe();
    held.push(isHeld());
    watcher.unsubscribe();
    expect(held).toEqual([false, true, false]);
  });
});

describe("a watcher's timer", () => {
  function watchWith(id: unknown) {
    jest.spyOn(globalThis, 'setInterval').mockReturnValue(id as never);
    jest.spyOn(globalThis, 'clearInterval').mockImplementation(() => {});
    const seen = observe(openBreaker().state$);
    seen.unsubscribe();
    return seen;
  }

  afterEach(() => delete globalThis.Deno);

  it('is let go by its number in Deno', () => {
    globalThis.Deno = { unrefTimer: jest.fn() };
    watchWith(7);
    expect(globalThis.Deno.unrefTimer.mock.calls).toEqual([[7]]);
  });

  it.each([[7], [{}], [undefined]])('needs nothing on another platform, where it is %j', (id) => {
    if (typeof id !== 'number') globalThis.Deno = { unrefTimer: thrower('not a number') };
    expect(watchWith(id)).toMatchObject({ values: ['open'], errors: [] });
  });
});
