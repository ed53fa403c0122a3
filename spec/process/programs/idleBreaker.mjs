import { throwError } from 'rxjs';
import { circuitBreak, CircuitBreaker } from 'rxjs-steady';

const breaker = new CircuitBreaker({ failureThreshold: 1, resetTimeout: 3_600_000 });
throwError(() => new Error('down'))
  .pipe(circuitBreak(breaker))
  .subscribe({ error: () => {} });
breaker.state$.subscribe().unsubscribe();
console.log(breaker.state, process.getActiveResourcesInfo().includes('Timeout') ? 'with a timer' : 'with no timer');
