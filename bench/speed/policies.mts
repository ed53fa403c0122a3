import { retryBackoff as peerRetryBackoff } from 'backoff-rxjs';
import Bottleneck from 'bottleneck';
import { circuitBreaker, ConsecutiveBreaker, handleAll } from 'cockatiel';
import Opossum from 'opossum';
import PQueue from 'p-queue';
import { defer, of, pipe, retry, type MonoTypeOperatorFunction } from 'rxjs';
import { circuitBreak, CircuitBreaker, Pacer, rateLimit, RateLimiter, retryBackoff, steady } from 'rxjs-steady';
import type { Contender } from './race.mts';
import { CONCURRENCY, type Suite } from './Suite.mts';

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

/** Sends one call through a limiter, and tells how it ended. */
type Send = (task: () => Promise<number>, onValue: (value: number) => void, onError: (error: unknown) => void) => void;

/** Makes all its calls at once through a new limiter, so that nearly all of them wait. */
function queued(name: string, calls: number, makeSend: () => Send): Contender {
  const run: Contender['run'] = (emit) =>
    new Promise<void>((resolve, reject) => {
      const send = makeSend();
      let left = calls;
      const onValue = (value: number): void => {
        emit(value);
        if (!--left) resolve();
      };
      for (let input = 0; input < calls; input++) send(async () => input, onValue, reject);
    });
  return { name: `${name}, ${calls.toLocaleString('en')} calls`, inputs: calls, run };
}

function throughLimiter(): Send {
  const limiter = new RateLimiter({ concurrency: CONCURRENCY });
  return (task, next, error) => defer(task).pipe(rateLimit(limiter)).subscribe({ next, error });
}

function throughPacer(): Send {
  const pacer = new Pacer({ concurrency: CONCURRENCY });
  return (task, next, error) => defer(task).pipe(steady(pacer)).subscribe({ next, error });
}

function throughPQueue(): Send {
  const queue = new PQueue({ concurrency: CONCURRENCY });
  return (task, onValue, onError) => void queue.add(task).then(onValue, onError);
}

function throughBottleneck(): Send {
  const limiter = new Bottleneck({ maxConcurrent: CONCURRENCY });
  return (task, onValue, onError) => void limiter.schedule(task).then(onValue, onError);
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

export function limiters(): Suite {
  // Bottleneck waits for timers at each call, so 100,000 would take minutes.
  const few = 1000;
  const bottleneck = { ...queued('Bottleneck', few, throughBottleneck), maxRounds: 3 };
  const comparisons = [
    {
      ours: queued('rateLimit', inputs, throughLimiter),
      against: [queued('p-queue', inputs, throughPQueue)],
      target: 0.5,
    },
    { ours: queued('rateLimit', few, throughLimiter), against: [bottleneck] },
  ];
  return { comparisons, rounds: 15, warmUps: 2 };
}

export function pacers(): Suite {
  const [pacer, breaker] = [new Pacer(), new CircuitBreaker()];
  const ours = piped('steady, no failure', () => steady(pacer));
  const stack = piped('circuitBreak with retryBackoff', () => pipe(circuitBreak(breaker), retryBackoff()));
  return { comparisons: [{ ours, against: [stack], target: 1 }], rounds: 31, warmUps: 3 };
}

/** What ten times the waiting calls cost. */
export function queues(): Suite {
  const comparisons = Object.entries({ rateLimit: throughLimiter, steady: throughPacer }).map(([name, makeSend]) => ({
    ours: queued(name, inputs, makeSend),
    against: [queued(name, inputs / 10, makeSend)],
    target: 12,
  }));
  return { comparisons, rounds: 15, warmUps: 2 };
}
