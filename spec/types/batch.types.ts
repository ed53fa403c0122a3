import { expectTypeOf } from 'expect-type';
import { of, type Observable } from 'rxjs';
import type { RunHelpers } from 'rxjs/testing';
import {
  collectSettled,
  firstFulfilled,
  serializeError,
  trackProgress,
  type Progress,
  type SerializedError,
  type Settled,
} from 'rxjs-steady';
import { attempts, marbleBackend } from 'rxjs-steady/testing';

declare const records: Observable<Settled<number, string>>;
declare const helpers: RunHelpers;

expectTypeOf(records.pipe(collectSettled())).toEqualTypeOf<Observable<number[]>>();
expectTypeOf(records.pipe(trackProgress({ total: 3 }))).toEqualTypeOf<Observable<Progress<number, string>>>();
expectTypeOf(firstFulfilled([of(1), async () => 'a'])).toEqualTypeOf<Observable<number | string>>();
expectTypeOf(firstFulfilled([({ signal }) => of(signal)])).toEqualTypeOf<Observable<AbortSignal>>();
expectTypeOf(firstFulfilled([({ signal }) => of(signal), () => of(1), of('a')])).toEqualTypeOf<
  Observable<AbortSignal | number | string>
>();
expectTypeOf(firstFulfilled(new Set([of(1)]))).toEqualTypeOf<Observable<number>>();
expectTypeOf([new Error()].map(serializeError)).toEqualTypeOf<SerializedError[]>();
expectTypeOf(attempts(of(1), of('a'))).toEqualTypeOf<Observable<number | string>>();
expectTypeOf(marbleBackend(helpers, { a: '-a|', b: ['#', 'b|'] }).get('a')).toEqualTypeOf<Observable<string>>();
expectTypeOf(marbleBackend(helpers, { a: ['#', of(1)] }).get('a')).toEqualTypeOf<Observable<number>>();

// @ts-expect-error It takes records.
of(1).pipe(collectSettled());
