// rxjs-steady/angular under `renderApplication`, in Node. It is zoneless, unless zone.js has been loaded first.
import '@angular/compiler';
import { AsyncLocalStorage } from 'node:async_hooks';
import {
  HttpClient,
  provideHttpClient,
  withFetch,
  withInterceptors,
  type HttpInterceptorFn,
} from '@angular/common/http';
import {
  Component,
  inject,
  InjectionToken,
  provideZoneChangeDetection,
  provideZonelessChangeDetection,
  VERSION,
} from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { defaultIfEmpty, filter, map, of, takeUntil, timer, type ObservableInput } from 'rxjs';
import { fetchJson, type Pacer } from 'rxjs-steady';
import { injectBatch, injectPacer, steadyInterceptor } from 'rxjs-steady/angular';

interface Visit {
  user: string;
  load(id: number, http: HttpClient): ObservableInput<unknown>;
  pacer?: Pacer;
}

const VISIT = new InjectionToken<Visit>('VISIT');
const hasZone = 'Zone' in globalThis;

/** The async context. The promises of zone.js do not carry an `AsyncLocalStorage`, so there it is the zone. */
const currentUser: { run<T>(user: string, work: () => T): T; getStore(): unknown } = hasZone
  ? {
      run: (user, work) => Zone.current.fork({ name: user, properties: { user } }).run(work),
      getStore: () => Zone.current.get('user'),
    }
  : new AsyncLocalStorage<string>();

/** Tells the server whose render this is: by the injector, and by the async context. */
const nameUser: HttpInterceptorFn = (request, next) =>
  next(request.clone({ setParams: { injector: inject(VISIT).user, context: String(currentUser.getStore()) } }));

// Made once for all renders, as in an app.config.ts.
const interceptors = [steadyInterceptor(), nameUser];

@Component({
  selector: 'app-root',
  template: `<p>
    {{ items.isDone() ? 'done' : 'loading' }}: {{ items.fulfilled() }} of {{ items.total() }}, {{ state() }}
  </p>`,
})
class Page {
  readonly #visit = inject(VISIT);
  readonly #http = inject(HttpClient);
  readonly state = toSignal((this.#visit.pacer = injectPacer('/api')).state$);
  readonly items = injectBatch({
    inputs: () => [1, 2, 3, 4],
    load: (id) => this.#visit.load(id, this.#http),
    concurrency: 2,
  });
}

/** Gives the text of the page. */
async function render(origin: string, visit: Visit, chain = interceptors): Promise<string | undefined> {
  const providers = [
    hasZone ? provideZoneChangeDetection() : provideZonelessChangeDetection(),
    provideServerRendering(),
    provideHttpClient(withFetch(), withInterceptors(chain)),
    { provide: VISIT, useValue: visit },
  ];
  const options = { document: '<app-root></app-root>', url: `${origin}/page`, allowedHosts: ['127.0.0.1'] };
  const html = await currentUser.run(visit.user, () =>
    renderApplication((context) => bootstrapApplication(Page, { providers }, context), options),
  );
  return /<p>(.*?)<\/p>/.exec(html)?.[1]?.trim();
}

const byHttpClient: Visit['load'] = (id, http) => http.get(`/api/${id}`);

export function platform() {
  return { major: VERSION.major, hasZone };
}

export function withHttpClient(origin: string) {
  return render(origin, { user: 'a', load: byHttpClient });
}

/** Angular knows nothing of a timer or a bare `fetch`. */
export function withoutHttpClient(origin: string) {
  const load: Visit['load'] = (id) => (id % 2 ? timer(100).pipe(map(() => id)) : fetchJson(`${origin}/api/${id}`));
  return render(origin, { user: 'a', load });
}

/** The one request is cancelled when it is to be sent again, so only the page's watcher waits for the pause to end. */
export function withOnlyAWatcher(origin: string) {
  const retry$ = () => visit.pacer!.events$.pipe(filter(({ type }) => type === 'retry'));
  const load: Visit['load'] = (id, http) =>
    id > 1 ? of(id) : http.get('/api').pipe(takeUntil(retry$()), defaultIfEmpty(id));
  const visit: Visit = { user: 'a', load };
  return render(origin, visit, [steadyInterceptor({ patience: 60_000 })]);
}

export async function twoAtOnce(origin: string) {
  const visits: Visit[] = ['a', 'b'].map((user) => ({ user, load: byHttpClient }));
  const pages = await Promise.all(visits.map((visit) => render(origin, visit)));
  return { pages, pacers: new Set(visits.map(({ pacer }) => pacer)).size };
}
