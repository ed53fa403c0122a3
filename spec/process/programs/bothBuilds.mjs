import { createRequire } from 'node:module';
import { of, take } from 'rxjs';
import * as esm from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';

const cjs = createRequire(import.meta.url)('rxjs-steady');

async function* endless() {
  for (let i = 0; ; i++) yield i;
}

const [breaker, budget] = [new esm.CircuitBreaker(), new esm.RetryBudget()];
console.log(httpError(404) instanceof esm.HttpError);
esm
  .fromInputs(endless())
  .pipe(
    cjs.orderedMerge((i) => of(i).pipe(cjs.circuitBreak(breaker), cjs.retryBackoff({ budget }))),
    take(2),
  )
  .subscribe(console.log);
