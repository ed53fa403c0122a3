// rxjs-steady/angular in a real application. It is zoneless, unless zone.js has been loaded first.
import '@angular/compiler';
import * as http from '@angular/common/http';
import { HttpClient, HttpErrorResponse, HttpEventType, type HttpInterceptorFn } from '@angular/common/http';
import {
  ApplicationRef,
  Component,
  effect,
  inject,
  NgZone,
  provideZoneChangeDetection,
  provideZonelessChangeDetection,
  signal,
  TransferState,
  VERSION,
} from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { bootstrapApplication, createApplication } from '@angular/platform-browser';
import { filter, firstValueFrom, lastValueFrom, takeUntil, tap } from 'rxjs';
import { isRejected } from 'rxjs-steady';
import { injectBatch, injectPacer, steadyInterceptor } from 'rxjs-steady/angular';

export type Backend = 'fetch' | 'xhr';

@Component({
  selector: 'app-root',
  template: `
    <output>{{ items.fulfilled() }} of {{ items.total() }}, {{ items.rejected() }} failed</output>
    <aside>{{ state() }}</aside>
    <button (click)="items.retryFailed()">Retry</button>
  `,
})
class Page {
  readonly app = inject(ApplicationRef);
  readonly client = inject(HttpClient);
  readonly pacer = injectPacer('/api');
  readonly state = toSignal(this.pacer.state$);
  readonly ids = signal<number[] | undefined>(undefined);
  readonly items = injectBatch({ inputs: this.ids, load: (id) => this.client.get(`/api/${id}`) });
}

let page: Page;

/** Starts the application, and tells what it runs on. */
export async function start(backend: Backend, interceptors: HttpInterceptorFn[] = [steadyInterceptor()]) {
  const hasZone = 'Zone' in globalThis;
  // XMLHttpRequest is the default until Angular 22, which has `withXhr`.
  const feature = Reflect.get(http, backend === 'fetch' ? 'withFetch' : 'withXhr') as typeof http.withFetch | undefined;
  document.body.append(document.createElement('app-root'));
  const app = await bootstrapApplication(Page, {
    providers: [
      hasZone ? provideZoneChangeDetection() : provideZonelessChangeDetection(),
      http.provideHttpClient(http.withInterceptors(interceptors), ...(feature ? [feature()] : [])),
    ],
  });
  page = app.components[0]!.instance as Page;
  const isFetch = app.injector.get(http.HttpBackend) instanceof http.FetchBackend;
  return { major: VERSION.major, backend: isFetch ? 'fetch' : 'xhr', hasZone };
}

export function client(): HttpClient {
  return page.client;
}

export function load(count: number): void {
  page.ids.set(Array.from({ length: count }, (_, id) => id));
}

/** The kinds of reason for which items have failed. */
export function reasons(): string[] {
  const names = page.items
    .items()
    .flatMap((item) => (item.status !== 'pending' && isRejected(item) ? [nameOf(item.reason)] : []));
  return [...new Set(names)].sort();
}

function nameOf(error: unknown): string {
  if (!(error instanceof HttpErrorResponse)) return `not an HttpErrorResponse: ${String(error)}`;
  return error.status ? String(error.status) : (error.error as Error).name;
}

/** Sends one request that reports its progress, and gives its last status and the kinds of its events. */
export async function send(method: string, headers: Record<string, string> = {}) {
  const events: string[] = [];
  const events$ = page.client
    .request(method, '/api', { headers, body: method === 'GET' ? null : {}, observe: 'events', reportProgress: true })
    .pipe(tap(({ type }) => events.push(HttpEventType[type])));
  const { status } = (await lastValueFrom(events$).catch((error: unknown) => error)) as { status: number };
  return { status, events };
}

/** Cancels a request at its first retry, and once the application is stable, gives what the banner's watcher has last heard. */
export async function stateWhenStable() {
  const retry$ = page.pacer.events$.pipe(filter(({ type }) => type === 'retry'));
  const request$ = page.client.get('/api').pipe(takeUntil(retry$));
  await page.app.injector.get(NgZone).run(() => lastValueFrom(request$, { defaultValue: null }));
  await page.app.whenStable();
  return page.state();
}

/** Makes a POST in an effect, and then twice changes a signal that a later interceptor reads. Gives the POSTs made. */
export async function postInEffect(backend: Backend): Promise<number> {
  const token = signal(0);
  let posts = 0;
  await start(backend, [steadyInterceptor(), (request, next) => (token(), posts++, next(request))]);
  effect(() => void page.client.post('/api', {}).subscribe(), { injector: page.app.injector });
  for (let round = 1; round <= 3; round++) {
    page.app.tick();
    token.set(round);
  }
  return posts;
}

/** Fetches items as a server would, and again as the page that it rendered. Gives how many of those came at once. */
export async function hydrate(count: number): Promise<number> {
  const state = new TransferState();
  const getItems = async (...interceptors: HttpInterceptorFn[]) => {
    const { injector } = await createApplication({
      providers: [
        provideZonelessChangeDetection(),
        http.provideHttpClient(http.withFetch(), http.withInterceptors(interceptors)),
        // What `provideClientHydration` adds for `HttpClient`, with no need of a rendered page.
        http.ɵwithHttpTransferCache({}),
        { provide: TransferState, useValue: state },
      ],
    });
    return Array.from({ length: count }, (_, id) => injector.get(HttpClient).get('/api', { params: { id } }));
  };
  const rendered = await getItems();
  Reflect.set(globalThis, 'ngServerMode', true);
  await Promise.all(rendered.map((item$) => firstValueFrom(item$)));
  Reflect.set(globalThis, 'ngServerMode', false);

  let answered = 0;
  const hydrated = await getItems(steadyInterceptor({ rate: { limit: 1, interval: 60_000 } }));
  for (const item$ of hydrated) item$.subscribe(() => answered++);
  return answered;
}
