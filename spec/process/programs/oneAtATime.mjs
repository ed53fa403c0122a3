import { throwError } from 'rxjs';
import * as esm from 'rxjs-steady';

/** A breaker, limiter or pacer that lets one call in and makes the others wait, with the operator of either build. */
export function oneAtATime(name, { policies = esm, operators = esm, ...options } = {}) {
  if (name !== 'CircuitBreaker') {
    const policy = new policies[name]({ concurrency: 1, ...options });
    return { policy, guard: (weight) => operators[name === 'Pacer' ? 'steady' : 'rateLimit'](policy, weight) };
  }
  const policy = new policies.CircuitBreaker({ failureThreshold: 1, resetTimeout: 0 });
  const guard = () => operators.circuitBreak(policy, { whenOpen: 'wait' });
  throwError(() => new Error('down'))
    .pipe(guard())
    .subscribe({ error: () => {} });
  return { policy, guard };
}
