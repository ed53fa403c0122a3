import { of, Subject, throwError, VirtualTimeScheduler } from 'rxjs';
import { circuitBreak, CircuitBreaker } from 'rxjs-steady';
import { observe } from './observe';

/** A breaker on virtual time, with short words for calls through it. It opens for 100 ms at the first failure. */
export function setUpBreaker(options = {}) {
  const scheduler = new VirtualTimeScheduler();
  const breaker = new CircuitBreaker({ failureThreshold: 1, resetTimeout: 100, scheduler, ...options });
  const call = (source, callOptions?) => observe(source.pipe(circuitBreak(breaker, callOptions)));
  return {
    scheduler,
    breaker,
    call,
    succeed: () => call(of(1)),
    fail: (error: unknown = 'error') => call(throwError(() => error)),
    /** A call that ends when the test says so. `source.observed` tells whether it has been let in. */
    start: (callOptions?) => {
      const source = new Subject();
      return { source, seen: call(source, callOptions) };
    },
    advance: (ms: number) => {
      scheduler.maxFrames = scheduler.frame + ms;
      scheduler.schedule(() => {}, ms);
      scheduler.flush();
    },
  };
}
