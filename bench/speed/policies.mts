import { retryBackoff as peerRetryBackoff } from 'backoff-rxjs';
import { circuitBreaker, ConsecutiveBreaker, handleAll } from 'cockatiel';
import Opossum from 'opossum';
import { of, retry, type MonoTypeOperatorFunction } from 'rxjs';
import { circuitBreak, CircuitBreaker, retryBackoff } from 'rxjs-steady';
import type { Contender } from './race.mts';
import type { Suite } from './Suite.mts';

const inputs = 100_000;

/** Makes the operator anew for each call, as a service method does. */
function piped(name: string, makeOperator: () => MonoTypeOperatorFunction<number>): Contender {
  const run: Contender['run'] = (emit) => {
    for (let input = 0; input < inputs; input++) of(input).pipe(makeOperator()).subscribe(emit);
  };
  return { name, inputs, run };
}

function awaited(name: string, call: (input: number) => Promise<number>): Contender {
  const run: Contender['run'] = async (emit) => {
    for (let input = 0; input < inputs; input++) emit(await call(input));
  };
  return { name, inputs, run };
}

export function retries(): Suite {
  const ours = piped('retryBackoff, no failure', () => retryBackoff({ maxRetries: 3, initialInterval: 1000 }));
  const comparisons = [
    { ours, against: [piped('retry', () => retry({ count: 3, delay: 1000 }))], target: 1 },
    { ours, against: [piped('backoff-rxjs', () => peerRetryBackoff({ maxRetries: 3, initialInterval: 1000 }))] },
  ];
  return { comparisons, rounds: 31, warmUps: 3 };
}

export function breakers(): Suite {
  const breaker = new CircuitBreaker();
  const cockatiel = circuitBreaker(handleAll, { halfOpenAfter: 60_000, breaker: new ConsecutiveBreaker(5) });
  const opossum = new Opossum(async (input: number) => input, { timeout: false });
  const ours = piped('circuitBreak, closed', () => circuitBreak(breaker));
  const comparisons = [
    { ours, against: [awaited('cockatiel', (input) => cockatiel.execute(() => input))], target: 1 },
    { ours, against: [awaited('opossum', (input) => opossum.fire(input))] },
  ];
  return { comparisons, rounds: 31, warmUps: 3, close: () => opossum.shutdown() };
}
