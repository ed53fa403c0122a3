import '@angular/compiler';
import { HttpClient, provideHttpClient, withInterceptors, withNoXsrfProtection } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import {
  DOCUMENT,
  ErrorHandler,
  NgModule,
  platformCore,
  provideZonelessChangeDetection,
  ɵINJECTOR_SCOPE,
} from '@angular/core';
import { TestBed, TestComponentRenderer } from '@angular/core/testing';

export const ORIGIN = 'https://app.test';

// What BrowserTestingModule would bring, less the DOM.
const Headless = NgModule({
  providers: [
    provideZonelessChangeDetection(),
    { provide: ErrorHandler, useValue: new ErrorHandler() },
    { provide: TestComponentRenderer, useValue: {} },
    { provide: ɵINJECTOR_SCOPE, useValue: 'root' },
    { provide: DOCUMENT, useValue: { baseURI: `${ORIGIN}/shop/`, cookie: '' } },
  ],
})(class {});
TestBed.resetTestEnvironment(); // Mutation testing keeps Angular loaded from one file to the next.
TestBed.initTestEnvironment(Headless, platformCore());

/** Starts a new application with these interceptors, on Angular's testing backend. */
export function startApp(interceptors, providers = []) {
  TestBed.resetTestingModule().configureTestingModule({
    providers: [
      provideHttpClient(withNoXsrfProtection(), withInterceptors(interceptors)),
      provideHttpClientTesting(),
      ...providers,
    ],
  });
  const backend = TestBed.inject(HttpTestingController);
  return {
    http: TestBed.inject(HttpClient),
    /** The requests that have been sent since it was last called. */
    sent: () => backend.match(() => true),
  };
}

export const inApp = <T>(work: () => T): T => TestBed.runInInjectionContext(work);

export const fail = (request, status, headers = {}) => request.flush('no', { status, statusText: 'No', headers });
