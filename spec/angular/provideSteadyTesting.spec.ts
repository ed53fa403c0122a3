import { fail, inApp, startApp } from './setUp';
import { Pacer } from 'rxjs-steady';
import { injectPacer, provideSteadyTesting, steadyInterceptor } from 'rxjs-steady/angular';
import { observe } from '../support/observe';

describe('provideSteadyTesting', () => {
  it('has each request sent at once and only once', () => {
    const { http, sent } = startApp([steadyInterceptor({ concurrency: 1 })], [provideSteadyTesting()]);
    const seen = [observe(http.get('/a')), observe(http.get('/b'))];
    const [a, b] = sent();
    fail(a, 500);
    fail(b, 429, { 'retry-after': '900' });
    expect(seen).toMatchObject([{ errors: [{ status: 500 }] }, { errors: [{ status: 429 }] }]);
    observe(http.get('/b'));
    expect(sent()).toHaveLength(1);
  });

  it.each([[[]], [[steadyInterceptor()]]])('lets injectPacer work, with the interceptors %p', (interceptors) => {
    startApp(interceptors, [provideSteadyTesting()]);
    const pacer = inApp(() => injectPacer('/a'));
    expect([pacer instanceof Pacer, pacer.state]).toEqual([true, 'flowing']);
    expect(inApp(() => injectPacer('/b'))).toBe(pacer);
  });
});
