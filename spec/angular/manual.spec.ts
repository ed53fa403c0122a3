import { startApp } from './setUp';
import { steadyInterceptor } from 'rxjs-steady/angular';
import { loadExample } from '../support/loadExample';
import { observe } from '../support/observe';

describe('the test in docs/angular.md', () => {
  loadExample('angular', 'TestBed');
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
