import { fail, startApp } from './setUp';
import { HttpClient } from '@angular/common/http';
import { HttpTestingController } from '@angular/common/http/testing';
import { TestBed } from '@angular/core/testing';
import { VirtualTimeScheduler } from 'rxjs';
import { steadyInterceptor } from 'rxjs-steady/angular';
import { loadExample } from '../support/loadExample';
import { observe } from '../support/observe';

describe('the providers in docs/angular.md', () => {
  it('let a test see the 500 that it flushes', () => {
    const { providers, testProviders } = loadExample('angular', 'providers');
    TestBed.resetTestingModule().configureTestingModule({ providers: [providers, testProviders] });
    const book = observe(TestBed.inject(HttpClient).get('/api/book'));
    fail(TestBed.inject(HttpTestingController).expectOne('/api/book'), 500);
    expect(book.errors).toMatchObject([{ status: 500 }]);
  });
});

describe('the way to test a retry in docs/angular.md', () => {
  it('asks again after a 503', () => {
    const scheduler = new VirtualTimeScheduler();
    const { http, sent } = startApp([steadyInterceptor({ scheduler })]);
    const book = observe(http.get('/api/book'));
    fail(sent()[0], 503);
    scheduler.maxFrames = 2000;
    scheduler.flush();
    sent()[0].flush({ title: 'Fog' });
    expect(book.values).toEqual([{ title: 'Fog' }]);
  });
});

describe('the token interceptor in docs/angular.md', () => {
  it('gets its tokens while requests hold every seat', () => {
    const { authorize } = loadExample('angular', 'const authorize');
    const { http, sent } = startApp([steadyInterceptor({ concurrency: 1 }), authorize]);
    const seen = observe(http.get('/a'));
    sent()[0].flush('secret');
    const [request] = sent();
    request.flush('a');
    expect([request.request.headers.get('Authorization'), seen.values]).toEqual(['Bearer secret', ['a']]);
  });
});
