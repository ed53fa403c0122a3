import { createRequire } from 'node:module';
import { of, Subject, throwError } from 'rxjs';
import * as esm from 'rxjs-steady';
import { oneAtATime } from './oneAtATime.mjs';

const cjs = createRequire(import.meta.url)('rxjs-steady');

for (const [policies, operators] of [
  [esm, cjs],
  [cjs, esm],
]) {
  for (const name of ['CircuitBreaker', 'RateLimiter', 'Pacer']) {
    const { guard } = oneAtATime(name, { policies, operators });
    const [first, log] = [new Subject(), []];
    first.pipe(guard()).subscribe();
    of('ran')
      .pipe(guard())
      .subscribe((value) => log.push(value));
    log.push('waited');
    first.complete();
    console.log(log.join(' and '));
  }

  // A pacer reads the other build's error.
  const pacer = new policies.Pacer();
  const response = { status: 429, statusText: '', headers: new Headers({ 'retry-after': '60' }) };
  const refused = throwError(() => new operators.HttpError({ method: 'GET', url: '/' }, response));
  const subscription = refused.pipe(operators.steady(pacer)).subscribe();
  console.log(pacer.state, pacer.snapshot().retryAfter > 30_000);
  subscription.unsubscribe();
}
