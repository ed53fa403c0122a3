import { HttpContext, type HttpClient, type HttpEvent, type HttpInterceptorFn } from '@angular/common/http';
import { signal, type EnvironmentProviders, type Injector, type Signal } from '@angular/core';
import { expectTypeOf } from 'expect-type';
import type { BatchState, Pacer } from 'rxjs-steady';
import {
  injectBatch,
  injectPacer,
  provideSteadyTesting,
  STEADY,
  steadyInterceptor,
  type BatchRef,
} from 'rxjs-steady/angular';

declare const http: HttpClient;
declare const injector: Injector;
const ids = signal<number[] | undefined>(undefined);

const batch = injectBatch({ inputs: ids, load: (id) => http.get<string>(id.toFixed()) });
expectTypeOf(batch).toEqualTypeOf<BatchRef<string, number>>();
expectTypeOf(batch.items).toEqualTypeOf<Signal<BatchState<string, number>['items']>>();
expectTypeOf(
  injectBatch({ inputs: () => new Set(['a']), load: async (id, _, { signal }) => signal.aborted && !id }),
).toEqualTypeOf<BatchRef<boolean, string>>();

expectTypeOf(
  steadyInterceptor((origin) => (origin.endsWith('.test') ? { patience: 1 } : undefined)),
).toEqualTypeOf<HttpInterceptorFn>();
expectTypeOf(injectPacer('/api')).toEqualTypeOf<Pacer>();
expectTypeOf(injectPacer('/api', { injector })).toEqualTypeOf<Pacer>();
expectTypeOf(injectBatch({ inputs: ids, load: async (id) => id, injector })).toEqualTypeOf<BatchRef<number, number>>();
expectTypeOf(provideSteadyTesting()).toEqualTypeOf<EnvironmentProviders>();
new HttpContext()
  .set(STEADY, false)
  .set(STEADY, { isSuccess: (event) => expectTypeOf(event).toEqualTypeOf<HttpEvent<unknown>>() });

// @ts-expect-error It takes a function, so that it can react.
injectBatch({ inputs: [1], load: () => [] });
// @ts-expect-error A string is not a list of inputs.
injectBatch({ inputs: () => 'abc', load: () => [] });
// @ts-expect-error That is an option of one request.
steadyInterceptor({ maxRetries: 1 });
