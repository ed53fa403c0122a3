import {
  catchError,
  defer,
  EMPTY,
  filter,
  map,
  mergeAll,
  mergeMap,
  Observable,
  of,
  tap,
  throwError,
  timer,
} from 'rxjs';
import {
  circuitBreak,
  CircuitBreaker,
  collectSettled,
  failFastOrdered,
  fromInputs,
  orderedMerge,
  retryBackoff,
  settleEach,
  toAsyncIterable,
  trackProgress,
} from 'rxjs-steady';
import { admission } from './admission';
import type { Row } from './Row';
import { FAILS, promiseOf } from './Surroundings';

const toRecords = () => map((value, index) => ({ status: 'fulfilled', value, index, input: index }));
const fromRecords = () =>
  mergeMap((record) => (record.status === 'fulfilled' ? of(record.value) : throwError(() => record.reason)));

/** Reads a source through `toAsyncIterable`, and leaves the loop when it is unsubscribed. */
const readBack = (source) => {
  const iterable = toAsyncIterable(source);
  return new Observable((subscriber) => {
    const iterator = iterable[Symbol.asyncIterator]();
    (async () => {
      for await (const value of iterator) subscriber.next(value);
    })().then(
      () => subscriber.complete(),
      (error) => subscriber.error(error),
    );
    return () => void iterator.return();
  });
};

/** `unwrap` turns the operator's output back into plain values and errors. */
const ordering = (operator, unwrap, passesOfTask): Row => ({
  inlets: {
    'its source': {
      make: (around, script) =>
        around.observable(script).pipe(
          operator((value) => of(value)),
          unwrap,
        ),
    },
    'an iterator that it pulls': {
      make: (around, script) =>
        fromInputs(around.iterable(script)).pipe(
          operator((value) => of(value), 1),
          unwrap,
        ),
    },
    'an async iterator that it pulls': {
      make: (around, script) =>
        fromInputs(around.asyncIterable(script)).pipe(
          operator((value) => of(value), 1),
          unwrap,
        ),
    },
    'a task': {
      make: (around, script) => of(around.observable(script)).pipe(operator(), unwrap),
      passes: passesOfTask,
    },
    'a promise': {
      make: (_, script) => of(() => promiseOf(script)).pipe(operator(), unwrap),
      passes: 'one',
    },
  },
  // What these throw is a task's failure, so from `settleEach` it comes as a record.
  callbacks: {
    project: (around, callback) => around.observable({ values: [0] }).pipe(operator(callback), unwrap),
    'a task function': (around, callback) =>
      around.observable({ values: [callback, around.observable()] }).pipe(operator(), unwrap),
  },
  waits: {
    'tasks running and queued': (around) =>
      around.observable({ values: [0, 1, 2] }).pipe(operator(() => around.observable(), 2)),
    'an iterator half read': (around) =>
      fromInputs(around.iterable({ values: [0, 1, 2] })).pipe(operator(() => timer(3_600_000), 1)),
    'a limit of 0': (around) =>
      around
        .observable({ values: [0] })
        .pipe(operator(() => EMPTY, { concurrency: around.observable({ values: [0] }) })),
  },
  repeatable: {
    make: () =>
      fromInputs(['a', 'b', 'c']).pipe(
        operator((input, index) => timer(3 - index).pipe(map(() => input + index)), { concurrency: 2, maxAhead: 2 }),
        unwrap,
      ),
    gives: ['a0', 'b1', 'c2'],
  },
});

const orderedMergeRow = ordering(orderedMerge, tap(), 'each');
// The third task fails first and loses to the second, while the first keeps the stream open.
orderedMergeRow.callbacks.onSuppressed = (around, callback) => {
  const failAt = (ms) => timer(ms).pipe(mergeMap(() => around.observable(FAILS)));
  return of(around.observable(), failAt(2), failAt(1)).pipe(
    orderedMerge({ onSuppressed: (_, index) => index === 2 && callback() }),
  );
};

const retrying =
  (option: string, script = FAILS) =>
  (around, callback) =>
    around.observable(script).pipe(retryBackoff({ [option]: callback, retryNow: around.observable() }));

const breaking = (option: string) => (around, callback) =>
  around.observable(FAILS).pipe(circuitBreak(new CircuitBreaker({ failureThreshold: 1, [option]: callback })));

function openBreaker(resetTimeout: number) {
  const breaker = new CircuitBreaker({ failureThreshold: 1, resetTimeout, probeTimeout: 3_600_000 });
  throwError(() => 'error')
    .pipe(
      circuitBreak(breaker),
      catchError(() => EMPTY),
    )
    .subscribe();
  return breaker;
}

const WAIT = { whenOpen: 'wait' } as const;

export const operators: Record<string, Row> = {
  ...admission,
  orderedMerge: orderedMergeRow,
  failFastOrdered: ordering(failFastOrdered, tap(), 'each'),
  settleEach: ordering(settleEach, fromRecords(), 'last'),

  retryBackoff: {
    inlets: {
      'the first attempt': { make: (around, script) => around.observable(script).pipe(retryBackoff()) },
      'a retry': {
        make(around, script) {
          const scripts = [FAILS, script];
          return defer(() => around.observable(scripts.shift())).pipe(retryBackoff({ maxRetries: 1 }));
        },
      },
    },
    callbacks: {
      shouldRetry: retrying('shouldRetry'),
      backoffDelay: retrying('backoffDelay'),
      random: retrying('random'),
      onRetry: retrying('onRetry'),
      resetOnSuccess: retrying('resetOnSuccess', { values: [1] }),
    },
    waits: {
      'an attempt running': (around) => around.observable().pipe(retryBackoff({ maxElapsed: 3_600_000 })),
      'a wait begun': (around) =>
        around.observable(FAILS).pipe(
          retryBackoff({
            initialInterval: 3_600_000,
            maxInterval: Infinity,
            jitter: 'none',
            retryNow: around.observable(),
          }),
        ),
    },
    repeatable: {
      make: (around) =>
        around.observable({ values: ['attempt'], ...FAILS }).pipe(
          retryBackoff({ maxRetries: 2 }),
          catchError((error) => of(error)),
        ),
      gives: ['attempt', 'attempt', 'attempt', 'error'],
    },
  },

  circuitBreak: {
    inlets: {
      'a call': { make: (around, script) => around.observable(script).pipe(circuitBreak(new CircuitBreaker())) },
      'a probe that waited': {
        make: (around, script) => around.observable(script).pipe(circuitBreak(openBreaker(10), WAIT)),
      },
    },
    callbacks: {
      isSuccess: (around, isSuccess) =>
        around.observable({ values: [1] }).pipe(circuitBreak(new CircuitBreaker(), { isSuccess })),
      isFailure: breaking('isFailure'),
      resetTimeout: breaking('resetTimeout'),
    },
    waits: {
      'a call running': (around) => around.observable().pipe(circuitBreak(new CircuitBreaker())),
      'a call waiting': (around) => around.observable().pipe(circuitBreak(openBreaker(3_600_000), WAIT)),
      'a call behind a probe'(around) {
        const call = around.observable().pipe(circuitBreak(openBreaker(10), WAIT));
        return of(call, call).pipe(mergeAll());
      },
    },
    repeatable: {
      // Each subscription has its own first match, so `isSuccess` marks the first value of each.
      make: () =>
        defer(() => of({}, {})).pipe(
          circuitBreak(new CircuitBreaker(), { isSuccess: (value) => (value.matched = true) }),
        ),
      gives: [{ matched: true }, {}],
    },
  },

  collectSettled: {
    inlets: {
      'its source': {
        make: (around, script) => around.observable(script).pipe(toRecords(), collectSettled(), mergeAll()),
        passes: 'last',
      },
      'a record': {
        make: (around, script) =>
          of(around.observable(script)).pipe(
            settleEach(),
            collectSettled(),
            mergeAll(),
            catchError(({ errors }) => throwError(() => errors[0])),
          ),
        passes: 'last',
      },
    },
    callbacks: {},
    waits: { 'records held': (around) => around.observable({ values: [1] }).pipe(toRecords(), collectSettled()) },
    repeatable: {
      make() {
        // A record from another subscription would show, since no two have the same index.
        let index = 0;
        return of('a', 'b').pipe(
          map((value) => ({ status: 'fulfilled', value, index: index++ })),
          collectSettled(),
        );
      },
      gives: [['a', 'b']],
    },
  },

  toAsyncIterable: {
    // It reads ahead of its loop, so a synchronous producer is stopped by `maxBuffered`, and not by the consumer.
    inlets: {
      'its source': { make: (around, script) => readBack(around.observable(script)), passes: 'one' },
      'a task that it holds back': {
        make: (around, script) => readBack(of(around.observable(script)).pipe(orderedMerge())),
        passes: 'one',
      },
    },
    callbacks: {
      project: (around, project) => readBack(around.observable({ values: [0] }).pipe(orderedMerge(project))),
    },
    waits: {
      'a next unanswered': (around) => readBack(around.observable()),
      'a task running': (around) => readBack(around.observable({ values: [around.observable()] }).pipe(orderedMerge())),
    },
    repeatable: { make: () => readBack(of(of(1), of(2)).pipe(orderedMerge())), gives: [1, 2] },
  },

  trackProgress: {
    inlets: {
      'its source': {
        make: (around, script) =>
          around.observable(script).pipe(
            toRecords(),
            trackProgress(),
            filter(({ last }) => last),
            map(({ last }) => last.value),
          ),
      },
    },
    callbacks: {},
    waits: { 'records counted': (around) => around.observable({ values: [1] }).pipe(toRecords(), trackProgress()) },
    repeatable: {
      make: () =>
        of('a', 'b').pipe(
          toRecords(),
          trackProgress(),
          map(({ settled, last }) => [settled, last?.value]),
        ),
      gives: [
        [0, undefined],
        [1, 'a'],
        [2, 'b'],
      ],
    },
  },
};
