// Each has a change of state ahead of it, a minute or more away, and only a watcher to tell.
import { defer, lastValueFrom, of, throwError } from 'rxjs';
import { circuitBreak, CircuitBreaker, Pacer, steady } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';

const pacer = new Pacer();
pacer.state$.subscribe();
pacer.events$.subscribe();
let attempts = 0;
await lastValueFrom(defer(() => (attempts++ ? of('ok') : throwError(() => httpError(429)))).pipe(steady(pacer)));

const breaker = new CircuitBreaker({ failureThreshold: 1, resetTimeout: 600_000 });
breaker.state$.subscribe();
throwError(() => httpError(503))
  .pipe(circuitBreak(breaker))
  .subscribe({ error: () => {} });

console.log(pacer.state, breaker.state);
