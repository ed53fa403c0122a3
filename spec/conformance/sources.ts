import { catchError, defer, last, map, mergeMap, of, take, throwError } from 'rxjs';
import {
  fetchAs,
  fetchJson,
  firstFulfilled,
  fromInputs,
  fromPages,
  orderedMerge,
  trackBatch,
  uncaughtErrors,
} from 'rxjs-steady';
import type { Row } from './Row';
import { FAILS, promiseOf, type Script, type Surroundings } from './Surroundings';

/** Never asked for: every request here goes to a `fetch` of the test's own. */
const URL = 'http://127.0.0.1/';

const schemaOf = (validate) => ({ '~standard': { validate } });
const lastReason = () => catchError(({ errors }) => throwError(() => errors.at(-1)));
/** The outcome of the first item of a batch, as a value or an error. */
const lastOutcome = (states) =>
  states.pipe(
    last(),
    mergeMap(({ items: [item] }) => (item.status === 'fulfilled' ? of(item.value) : throwError(() => item.reason))),
  );
/** Each value of a script as a page of its own, and then its error. */
const pagesOf = ({ values = [], end }: Script) =>
  defer(() => {
    const iterator = values[Symbol.iterator]();
    return fromPages((page = 0) => {
      const { done, value } = iterator.next();
      if (!done) return of({ items: [value], next: page + 1 });
      return typeof end === 'object' ? throwError(() => end.error) : of({ items: [] });
    });
  });
const pulled = orderedMerge((item) => of(item));
const readText = (response: Response) => response.text();

/** What `fetchJson` and `fetchAs` share. `echoed` is what comes of a body of "1". */
const request = (send, echoed): Row => ({
  inlets: {},
  callbacks: { fetch: (around, fetch) => send(URL, { ...around.answering(), fetch }) },
  waits: {
    'no answer': (around) => send(URL, around.silent()),
    'a body half read': (around) => send(URL, around.stalling()),
  },
  repeatable: {
    make(around) {
      const fetch = async (input, init) => new Response(await new Request(input, init).text());
      return send(new Request(URL, { method: 'POST', body: '1' }), { ...around.answering(), fetch });
    },
    gives: [echoed],
  },
});

const json = request(fetchJson, 1);
const as = request((input, init) => fetchAs(input, readText, init), '1');

const rejectOn = ({ page }: Surroundings, reason: unknown) =>
  page.dispatchEvent(Object.assign(new Event('unhandledrejection'), { reason }));

export const sources: Record<string, Row> = {
  fromInputs: {
    inlets: {
      'an iterator': { make: (around, script) => fromInputs(around.iterable(script)) },
      'an async iterator': { make: (around, script) => fromInputs(around.asyncIterable(script)) },
    },
    callbacks: {
      'the iterator method': (_, callback) => fromInputs({ [Symbol.iterator]: callback }),
      'the async iterator method': (_, callback) => fromInputs({ [Symbol.asyncIterator]: callback }),
    },
    waits: {},
    repeatable: { make: (around) => fromInputs(around.iterable({ values: [1, 2] })), gives: [1, 2] },
  },

  fromPages: {
    inlets: {
      'its pages': { make: (_, script) => pagesOf(script) },
      'a promise, when pulled': {
        make: (_, script) => fromPages(async () => ({ items: [await promiseOf(script)] })).pipe(pulled),
        passes: 'one',
      },
    },
    callbacks: {
      load: (_, load) => fromPages(load),
      'load, when pulled': (_, load) => fromPages(load).pipe(pulled),
      "the items' iterator method": (_, callback) => fromPages(() => of({ items: { [Symbol.iterator]: callback } })),
    },
    waits: {
      'a page on its way': (around) => fromPages(() => around.observable()),
      'a page being read ahead': (around) =>
        fromPages((cursor) => (cursor ? around.observable() : of({ items: [1, 2], next: 'b' }))).pipe(
          orderedMerge(() => around.observable(), 1),
        ),
    },
    repeatable: {
      make: () => fromPages(async (page = 1) => ({ items: [page], next: page < 2 ? page + 1 : null })).pipe(pulled),
      gives: [1, 2],
    },
  },

  firstFulfilled: {
    inlets: {
      'the first task': {
        make: (around, script) => firstFulfilled([around.observable(script)]).pipe(lastReason()),
        passes: 'last',
      },
      'a fallback': {
        make: (around, script) =>
          firstFulfilled([around.observable(FAILS), around.observable(script)], { stagger: 10 }).pipe(lastReason()),
        passes: 'last',
      },
      'a promise': { make: (_, script) => firstFulfilled([() => promiseOf(script)]).pipe(lastReason()), passes: 'one' },
    },
    callbacks: { 'a task function': (_, callback) => firstFulfilled([callback], { stagger: 10 }).pipe(lastReason()) },
    waits: {
      'a stagger begun': (around) => firstFulfilled([around.observable(), of(1)], { stagger: 3_600_000 }),
      'tasks racing': (around) => firstFulfilled([around.observable(), around.observable()], { stagger: 0 }),
    },
    repeatable: {
      make: (around) =>
        firstFulfilled(new Set([around.observable(FAILS), throwError(() => 'second')])).pipe(
          catchError(({ errors }) => of(errors)),
        ),
      gives: [['error', 'second']],
    },
  },

  trackBatch: {
    inlets: {
      'a task': {
        make: (around, script) => lastOutcome(trackBatch([0], () => around.observable(script))),
        passes: 'last',
      },
      'a promise': { make: (_, script) => lastOutcome(trackBatch([0], () => promiseOf(script))), passes: 'one' },
      'its inputs': {
        make: (around, script) => lastOutcome(trackBatch(around.iterable(script), (input) => of(input))),
        passes: 'one',
      },
    },
    callbacks: {
      load: (_, load) => lastOutcome(trackBatch([0], load)),
      'the iterator method': (_, callback) => trackBatch({ [Symbol.iterator]: callback }, of),
    },
    waits: {
      'a change not yet shown': (around) =>
        trackBatch([of(1), around.observable()], (task) => task, { auditTime: 3_600_000 }),
      'a retry to come': (around) => trackBatch([0], () => around.observable(FAILS), { retry: around.observable() }),
      'a pause': (around) => trackBatch([0], of, { concurrency: around.observable({ values: [0] }) }),
    },
    repeatable: {
      make: () => trackBatch([1, 2].values(), (input) => of(input)).pipe(map(({ fulfilled }) => fulfilled)),
      gives: [0, 2],
    },
  },

  fetchJson: {
    ...json,
    inlets: {
      'its schema': {
        make: (around, script) =>
          fetchJson(URL, { ...around.answering(), schema: schemaOf(async () => ({ value: await promiseOf(script) })) }),
        passes: 'one',
      },
    },
    callbacks: {
      ...json.callbacks,
      schema: (around, validate) => fetchJson(URL, { ...around.answering(), schema: schemaOf(validate) }),
    },
  },

  fetchAs: {
    ...as,
    inlets: {
      'what read returns': {
        make: (around, script) => fetchAs(URL, () => around.observable(script), around.stalling()),
      },
    },
    callbacks: { ...as.callbacks, read: (around, read) => fetchAs(URL, read, around.stalling()) },
  },

  uncaughtErrors: {
    inlets: {
      'a rejection': {
        // It has no errors of its own, so a script's error is sent as a value too, and thrown again behind it.
        make: (around, script) =>
          defer(() => {
            const reject = (reason) => rejectOn(around, reason);
            promiseOf(script).then(reject, reject);
            return uncaughtErrors().pipe(
              take(1),
              mergeMap(({ error }) => (script.end === 'complete' ? of(error) : throwError(() => error))),
            );
          }),
        passes: 'one',
      },
    },
    callbacks: {},
    waits: { listening: () => uncaughtErrors() },
    repeatable: {
      make: () =>
        uncaughtErrors().pipe(
          map(({ error }) => error),
          take(1),
        ),
      prompt: (around) => rejectOn(around, 'reason'),
      gives: ['reason'],
    },
  },
};
