// The real NgRx, with the example app's runtime checks.
import '@angular/compiler';
import { HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
import { inject } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { Actions, createEffect, ofType, provideEffects, type FunctionalEffect } from '@ngrx/effects';
import { createAction, createReducer, on, props, provideStore, Store } from '@ngrx/store';
import { finalize, firstValueFrom, map, of, tap, toArray } from 'rxjs';
import {
  CircuitOpenError,
  fetchJson,
  fromInputs,
  isRejected,
  serializeError,
  settleEach,
  trackProgress,
  type Settled,
} from 'rxjs-steady';
import { runtimeChecks } from '../../../examples/angular/src/app/state/runtime-checks';

const requested = createAction('requested', props<{ url: string }>());
const kept = createAction('kept', props<{ payload: unknown }>());

async function createStore(effects: Record<string, FunctionalEffect> = {}) {
  const payloads = createReducer<unknown[]>(
    [],
    on(kept, (state, { payload }) => [...state, payload]),
  );
  const { injector } = await createApplication({
    providers: [provideHttpClient(withFetch()), provideStore({ payloads }, { runtimeChecks }), provideEffects(effects)],
  });
  const store = injector.get<Store<{ payloads: unknown[] }>>(Store);
  return { store, http: injector.get(HttpClient), payloads: store.selectSignal((state) => state.payloads) };
}

const plain = (record: Settled<unknown>) =>
  isRejected(record) ? { ...record, reason: serializeError(record.reason) } : record;

let effectState: () => { statuses: string[]; subscriptions: number; isSubscribed: boolean };

export async function dispatchToEffect(url: string, count: number): Promise<void> {
  let subscriptions = 0;
  let isSubscribed = true;
  const load = createEffect(
    (actions$ = inject(Actions), http = inject(HttpClient)) =>
      actions$.pipe(
        ofType(requested),
        settleEach(({ url }) => http.get(url), 1),
        map((record) => kept({ payload: plain(record) })),
        tap({ subscribe: () => subscriptions++ }),
        finalize(() => (isSubscribed = false)),
      ),
    { functional: true },
  );
  const { store, payloads } = await createStore({ load });
  for (let sent = 0; sent < count; sent++) store.dispatch(requested({ url }));

  const statuses = () => (payloads() as Settled<unknown>[]).map(({ status }) => status);
  effectState = () => ({ statuses: statuses(), subscriptions, isSubscribed });
}

export function readEffect() {
  return effectState();
}

/** Dispatches real errors, and gives the names of those that reach the state. NgRx does not check inside arrays. */
export async function dispatchErrors(url: string, form: 'serialized' | 'raw'): Promise<string[]> {
  const { store, http, payloads } = await createStore();
  const errors = await Promise.all([http.get(url), fetchJson(url)].map((get) => firstValueFrom(get).catch((e) => e)));
  errors.push(new CircuitOpenError(Infinity, errors[0]), new AggregateError([...errors]));

  for (const error of errors) store.dispatch(kept({ payload: form === 'raw' ? error : serializeError(error) }));
  return (payloads() as Error[]).map(({ name }) => name);
}

/** Has NgRx deep-freeze each progress report, and the record in it, while the operators are still at work. */
export async function freezeRecords() {
  const { store } = await createStore();
  const inputs = [{ id: 1 }, { id: 2 }, { id: 3 }];
  const reports = await firstValueFrom(
    fromInputs(inputs).pipe(
      settleEach(({ id }) => (id === 2 ? Promise.reject(serializeError('lost')) : of({ id })), 2),
      trackProgress({ total: inputs.length }),
      tap((payload) => store.dispatch(kept({ payload }))),
      toArray(),
    ),
  );
  return reports.slice(1).map((report) => ({
    settled: report.settled,
    status: report.last?.status,
    isFrozen: [report, report.last, report.last?.input].every((part) => Object.isFrozen(part)),
  }));
}
