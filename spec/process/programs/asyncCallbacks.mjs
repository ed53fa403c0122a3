import { of, throwError } from 'rxjs';
import { circuitBreak, CircuitBreaker, Pacer, steady } from 'rxjs-steady';

// An unhandled rejection of any of these would end the process with an error.
const rejecting = () => Promise.reject(new Error('thrown'));
const failing = throwError(() => ({ status: 500 }));
const calls = [
  ...['isFailure', 'resetTimeout'].map((option) =>
    failing.pipe(circuitBreak(new CircuitBreaker({ failureThreshold: 1, [option]: rejecting }))),
  ),
  ...['isFailure', 'isRefusal', 'retryAfter', 'random'].map((option) =>
    failing.pipe(steady(new Pacer({ [option]: rejecting }))),
  ),
  of(1).pipe(circuitBreak(new CircuitBreaker(), { isSuccess: rejecting })),
  of(1).pipe(steady(new Pacer(), { isSuccess: rejecting })),
];
for (const call of calls) call.subscribe({ error: ({ name }) => console.log(name) });
