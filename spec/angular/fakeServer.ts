import { startApp } from './setUp';
import {
  HttpBackend,
  HttpErrorResponse,
  HttpEventType,
  HttpHeaders,
  HttpResponse,
  ɵwithHttpTransferCache,
  type HttpRequest,
} from '@angular/common/http';
import { TransferState } from '@angular/core';
import { Observable } from 'rxjs';

export const LATENCY = 50;

/** A status of 0 is a failed connection. */
export interface Answer {
  status?: number;
  headers?: Record<string, string>;
  body?: unknown;
  ms?: number;
  /** Where the response comes from, after a redirect. */
  from?: string;
}

type Answerer = (request: HttpRequest<unknown>) => Answer | undefined | false;

/** Starts an application on a backend that acts as Angular's own do, in jest's fake time. It answers 200 by default. */
export function startOnServer(interceptors, answer: Answerer = () => ({}), providers = []) {
  const start = Date.now();
  const requests = [];
  const handle = (request: HttpRequest<unknown>) =>
    new Observable((subscriber) => {
      const { method, urlWithParams: url, reportProgress } = request;
      const token = request.headers.get('Authorization');
      const record = { at: Date.now() - start, method, url, token, body: request.serializeBody(), isAborted: true };
      requests.push(record);
      const { status = 200, headers, body = url, ms = LATENCY, from = url } = answer(request) || {};
      const head = { url: from, status, headers: new HttpHeaders(headers) };
      subscriber.next({ type: HttpEventType.Sent });
      const timer = setTimeout(() => {
        record.isAborted = false;
        if (reportProgress) subscriber.next({ type: HttpEventType.UploadProgress, loaded: 1, total: 1 });
        if (status !== 200) return subscriber.error(new HttpErrorResponse({ ...head, error: body }));
        subscriber.next(new HttpResponse({ ...head, body }));
        subscriber.complete();
      }, ms);
      return () => clearTimeout(timer);
    });
  const { http } = startApp(interceptors, [{ provide: HttpBackend, useValue: { handle } }, ...providers]);
  return { http, requests, timesOf: (url) => requests.filter((request) => request.url === url).map(({ at }) => at) };
}

/** Fetches these URLs as a server render does, and gives the providers of a page that is hydrated from it. */
export function renderedWith(urls: string[]) {
  const state = new TransferState();
  const providers = () => [ɵwithHttpTransferCache({}), { provide: TransferState, useValue: state }];
  globalThis.ngServerMode = true;
  const warn = jest.spyOn(console, 'warn').mockImplementation(); // Angular would rather have its own backend.
  const { http } = startOnServer([], undefined, providers());
  for (const url of urls) http.get(url).subscribe();
  jest.advanceTimersByTime(LATENCY);
  warn.mockRestore();
  globalThis.ngServerMode = undefined;
  return providers();
}
