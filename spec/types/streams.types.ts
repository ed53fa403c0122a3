import { expectTypeOf } from 'expect-type';
import { of, type Observable } from 'rxjs';
import {
  fetchJson,
  fromPages,
  orderedMerge,
  toAsyncIterable,
  trackBatch,
  type BatchState,
  type Page,
  type Pending,
  type Settled,
} from 'rxjs-steady';

declare function listByToken(token?: string): Promise<{ items: Date[]; next: string | null }>;
declare function listByKey(key: { id: number } | undefined): Observable<{ items: Set<Date>; next?: { id: number } }>;

expectTypeOf(fromPages(listByToken)).toEqualTypeOf<Observable<Date>>();
expectTypeOf(fromPages(listByKey)).toEqualTypeOf<Observable<Date>>();
expectTypeOf(fromPages((cursor = '') => fetchJson<Page<Date>>(`/?after=${cursor}`))).toEqualTypeOf<Observable<Date>>();
expectTypeOf(fromPages(() => of({ items: [1], next: 2 }))).toEqualTypeOf<Observable<number>>();
expectTypeOf(fromPages(async () => ({ items: [1] }))).toEqualTypeOf<Observable<number>>();
expectTypeOf(
  fromPages((cursor, { signal }) => {
    expectTypeOf(cursor).toEqualTypeOf<string | undefined>();
    expectTypeOf(signal).toEqualTypeOf<AbortSignal>();
    return listByToken(cursor);
  }),
).toEqualTypeOf<Observable<Date>>();
expectTypeOf(fromPages((page: number = 1) => of({ items: ['a'], next: page < 9 ? page + 1 : null }))).toEqualTypeOf<
  Observable<string>
>();

// @ts-expect-error A cursor that is no string needs its type on the parameter.
fromPages((page) => of({ items: [page], next: 2 }));
// @ts-expect-error The cursor that it gives is not the kind that it takes.
fromPages((page: number | undefined) => of({ items: [page], next: 'a' }));
// @ts-expect-error The first cursor is undefined.
fromPages((page: number) => of({ items: [page] }));
// @ts-expect-error A string is not a list of items.
fromPages(() => of({ items: 'abc' }));

expectTypeOf(toAsyncIterable(of(1).pipe(orderedMerge(async (n) => `${n}`)))).toEqualTypeOf<AsyncIterable<string>>();

expectTypeOf(trackBatch(new Set(['a']), async (url) => url.length)).toEqualTypeOf<
  Observable<BatchState<number, string>>
>();
expectTypeOf<BatchState<number, string>['items'][number]>().toEqualTypeOf<Pending<string> | Settled<number, string>>();
// @ts-expect-error A string is not a list of inputs.
trackBatch('abc', of);
