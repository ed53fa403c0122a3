import { renderedWith, startOnServer, type Answer } from './fakeServer';
import { inApp } from './setUp';
import { HttpClient, HttpResponse, httpResource } from '@angular/common/http';
import { ApplicationRef, effect, inject, signal, untracked } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { catchError, EMPTY, finalize, map, of, switchMap, take, tap, throwError, timer } from 'rxjs';
import { observe } from '../support/observe';

/** The application's own interceptors, in their order. */
export const INTERCEPTORS = ['spinner', 'cache', 'mapErrors', 'authorize'];
/** In ms. The script is over well before this. */
const END = 40_000;
const RENDERED = Array.from({ length: 8 }, (_, id) => `/products/${id}`);

function makeInterceptors(busy, token) {
  const responses = new Map();
  const sign = (request) => request.clone({ setHeaders: { Authorization: token() } });
  return {
    spinner(request, next) {
      busy.set(busy() + 1);
      return next(request).pipe(finalize(() => busy.set(busy() - 1)));
    },
    cache(request, next) {
      if (request.url !== '/config') return next(request);
      if (responses.has(request.url)) return of(responses.get(request.url));
      return next(request).pipe(tap((event) => event instanceof HttpResponse && responses.set(request.url, event)));
    },
    mapErrors: (request, next) =>
      next(request).pipe(catchError((error) => throwError(() => (error.status === 404 ? new Error('Lost') : error)))),
    authorize(request, next) {
      if (request.url === '/token' || RENDERED.includes(request.url)) return next(request);
      const refresh$ = inject(HttpClient).post('/token', null).pipe(tap(token.set));
      const again$ = refresh$.pipe(switchMap(() => next(sign(request))));
      return next(sign(request)).pipe(catchError((error) => (error.status === 401 ? again$ : throwError(() => error))));
    },
  };
}

/**
 * Plays one visit to a shop, and gives every request that the server saw and every result that the page saw.
 * @param arrange - Turns the application's own interceptors into the list that it runs with.
 * @param broken - An endpoint, and the answer that it always gives.
 */
export async function visitShop(arrange, broken?: { url: string; answer: Answer }) {
  const [busy, token, page, cart] = [signal(0), signal('old'), signal(1), signal(1)];
  const own = makeInterceptors(busy, token);
  const answer = ({ url, headers }) => {
    if (url === broken?.url) return broken.answer;
    if (url === '/account' && headers.get('Authorization') === 'old') return { status: 401 };
    return { '/token': { body: 'new' }, '/missing': { status: 404 }, '/upload': { ms: 3000 } }[url];
  };
  const { http, requests } = startOnServer(
    arrange(INTERCEPTORS.map((name) => own[name])),
    answer,
    renderedWith(RENDERED),
  );

  const start = Date.now();
  const results = [];
  const note = (url, result) => void results.push({ at: Date.now() - start, url, result });
  const noted = (url, source) =>
    source.pipe(
      tap((value) => note(url, value)),
      catchError((error) => (note(url, `failed: ${error.status ?? error.message}`), EMPTY)),
    );
  const get = (url, params?) => noted(url, http.get(url, { params }));
  const at = (ms, work) => setTimeout(work, ms);

  for (const url of [...RENDERED, '/config', '/banner']) get(url).subscribe();
  inApp(() => {
    const reviews = httpResource(() => ({ url: '/reviews', params: { page: page() } }));
    effect(() => note('/reviews', reviews.hasValue() ? reviews.value() : reviews.status()));
    effect(() => {
      const save$ = noted('/cart', http.post('/cart', { count: cart() }));
      // Angular 20.0 tracks what interceptors read. Later versions do not, as this does not.
      untracked(() => save$.subscribe());
    });
  });
  const typed$ = timer(1000, 30).pipe(take(4));
  typed$.pipe(switchMap((length) => get('/search', { q: 'lamp'.slice(0, length + 1) }))).subscribe();
  const upload$ = http.put('/upload', 'photo', { observe: 'events', reportProgress: true });
  at(1500, () => noted('/upload', upload$.pipe(map(({ type }) => type))).subscribe());
  at(2000, () => get('/account').subscribe());
  at(2500, () => get('/missing').subscribe());
  at(3000, () => page.set(2));
  at(4000, () => cart.set(2));
  for (const ms of [700, 5000, 9000, 14_000, 17_000, 21_000]) {
    at(ms, () => ['/config', '/news', '/prices'].forEach((url) => get(url).subscribe()));
  }
  await jest.advanceTimersByTimeAsync(END);

  const [isStable] = observe(TestBed.inject(ApplicationRef).isStable).values;
  return { requests, results, atEnd: { busy: busy(), isStable, timers: jest.getTimerCount() } };
}
