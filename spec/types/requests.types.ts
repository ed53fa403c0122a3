import { expectTypeOf } from 'expect-type';
import type { Observable } from 'rxjs';
import { fetchAs, fetchJson, type HttpError } from 'rxjs-steady';
import * as valibot from 'valibot';
import { z } from 'zod';

expectTypeOf(fetchJson('/')).toEqualTypeOf<Observable<unknown>>();
expectTypeOf(fetchJson<Date>('/', { timeout: 5, method: 'POST', fetch })).toEqualTypeOf<Observable<Date>>();
expectTypeOf(fetchJson('/', { schema: z.object({ id: z.number() }) })).toEqualTypeOf<Observable<{ id: number }>>();
expectTypeOf(fetchJson('/', { schema: z.string().transform(Number) })).toEqualTypeOf<Observable<number>>();
expectTypeOf(fetchJson('/', { schema: valibot.array(valibot.string()) })).toEqualTypeOf<Observable<string[]>>();
expectTypeOf(fetchAs('/', (response) => response.text())).toEqualTypeOf<Observable<string>>();
expectTypeOf(fetchAs('/', (response) => response.body!)).toEqualTypeOf<Observable<Uint8Array<ArrayBuffer>>>();
expectTypeOf<HttpError['body']>().toBeUnknown();

// @ts-expect-error The schema does not give the stated type.
fetchJson<string>('/', { schema: z.number() });
// @ts-expect-error Only fetchJson has a schema.
fetchAs('/', (response) => response.text(), { schema: z.string() });

expectTypeOf(fetchJson<Date>('/', { json: { a: 1 }, parse: (text) => new Date(text) })).toEqualTypeOf<
  Observable<Date>
>();
expectTypeOf(fetchJson('/', { parse: BigInt })).toEqualTypeOf<Observable<unknown>>();
expectTypeOf(fetchJson('/', { parse: async (text) => BigInt(text), schema: z.bigint() })).toEqualTypeOf<
  Observable<bigint>
>();
expectTypeOf(fetchJson('/', { json: undefined, parse: undefined })).toEqualTypeOf<Observable<unknown>>();
expectTypeOf(fetchAs('/', (response) => response.text(), { json: null })).toEqualTypeOf<Observable<string>>();
expectTypeOf(fetchJson('/', new Request('/', { method: 'DELETE' }))).toEqualTypeOf<Observable<unknown>>();

// @ts-expect-error Only fetchJson parses.
fetchAs('/', (response) => response.text(), { parse: JSON.parse });
// @ts-expect-error parse is given text.
fetchJson('/', { parse: (bytes: Uint8Array) => bytes });
// @ts-expect-error An object goes in json.
fetchJson('/', { body: { a: 1 } });
