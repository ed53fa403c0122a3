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
