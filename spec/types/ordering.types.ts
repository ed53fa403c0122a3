import { expectTypeOf } from 'expect-type';
import { filter, of, type Observable } from 'rxjs';
import {
  failFastOrdered,
  fromInputs,
  isFulfilled,
  isRejected,
  orderedMerge,
  settleEach,
  type Fulfilled,
  type Rejected,
  type Settled,
  type Task,
  type TaskContext,
} from 'rxjs-steady';

declare const urls: Observable<string>;
declare const promises: Observable<Promise<number>>;
declare const mixed: Observable<Promise<number> | Observable<string> | ((context: TaskContext) => Promise<Date>)>;
declare const tasks: Observable<Task<number>>;
declare const rows: AsyncGenerator<Date>;

// The project form.
expectTypeOf(urls.pipe(orderedMerge(async (url) => url.length))).toEqualTypeOf<Observable<number>>();
expectTypeOf(urls.pipe(orderedMerge((url) => of(url), 4))).toEqualTypeOf<Observable<string>>();
expectTypeOf(urls.pipe(orderedMerge((url, i) => (i ? [i] : of(url))))).toEqualTypeOf<Observable<string | number>>();
expectTypeOf(urls.pipe(failFastOrdered((_, i) => [i], { concurrency: of(1) }))).toEqualTypeOf<Observable<number>>();
expectTypeOf(urls.pipe(settleEach(async (url) => url.length))).toEqualTypeOf<Observable<Settled<number, string>>>();
expectTypeOf(urls.pipe(orderedMerge((_, __, { signal }) => of(signal)))).toEqualTypeOf<Observable<AbortSignal>>();

// The task form.
expectTypeOf(promises.pipe(orderedMerge())).toEqualTypeOf<Observable<number>>();
expectTypeOf(tasks.pipe(orderedMerge({ maxAhead: undefined }))).toEqualTypeOf<Observable<number>>();
expectTypeOf(mixed.pipe(failFastOrdered(2))).toEqualTypeOf<Observable<number | string | Date>>();
expectTypeOf(of(() => of(true)).pipe(orderedMerge())).toEqualTypeOf<Observable<boolean>>();
const records = promises.pipe(settleEach({ order: 'completion' }));
expectTypeOf(records).toEqualTypeOf<Observable<Settled<number, Promise<number>>>>();

// Records.
expectTypeOf<Settled<number, string>>().toExtend<PromiseSettledResult<number>>();
expectTypeOf(records.pipe(filter(isFulfilled))).toEqualTypeOf<Observable<Fulfilled<number, Promise<number>>>>();
expectTypeOf(records.pipe(filter(isRejected))).toEqualTypeOf<Observable<Rejected<Promise<number>>>>();
expectTypeOf<Rejected['reason']>().toBeUnknown();

// fromInputs.
expectTypeOf(fromInputs(['a'])).toEqualTypeOf<Observable<string>>();
expectTypeOf(fromInputs(new Set([1]))).toEqualTypeOf<Observable<number>>();
expectTypeOf(fromInputs(rows)).toEqualTypeOf<Observable<Date>>();
expectTypeOf(fromInputs(['a'] as Iterable<string>)).toEqualTypeOf<Observable<string>>();
expectTypeOf(fromInputs([Promise.resolve(1)]).pipe(orderedMerge())).toEqualTypeOf<Observable<number>>();

// @ts-expect-error A URL is not a task.
urls.pipe(orderedMerge());
// @ts-expect-error A project must return an ObservableInput.
urls.pipe(orderedMerge((url) => url.length));
// @ts-expect-error Only settleEach has an order.
promises.pipe(orderedMerge({ order: 'completion' }));
// @ts-expect-error A string is not a list of inputs.
fromInputs('abc');
