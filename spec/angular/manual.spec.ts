import { fail, startApp } from './setUp';
import { VirtualTimeScheduler } from 'rxjs';
import { steadyInterceptor } from 'rxjs-steady/angular';
import { loadExample } from '../support/loadExample';
import { observe } from '../support/observe';

describe('the test in docs/angular.md', () => {
  loadExample('angular', 'TestBed');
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
