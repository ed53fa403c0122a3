import { inApp, ORIGIN, startApp } from './setUp';
import { HttpContext, provideHttpClient, withInterceptors, withRequestsMadeViaParent } from '@angular/common/http';
import { createEnvironmentInjector, EnvironmentInjector, runInInjectionContext } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { Pacer } from 'rxjs-steady';
import { injectPacer, STEADY, steadyInterceptor } from 'rxjs-steady/angular';
import { interceptorsToken } from '../../src/angular/interceptorsToken';
import { expectRefusal, observe } from '../support/observe';

const childOfApp = (...providers) => createEnvironmentInjector(providers, TestBed.inject(EnvironmentInjector));
const pacerIn = (injector, url = '/') => runInInjectionContext(injector, () => injectPacer(url));
const passOn = (request, next) => next(request);

describe('injectPacer', () => {
  it("gives, before any request, the very pacer that requests use, with the interceptor's options", () => {
    const { http } = startApp([passOn, steadyInterceptor({ concurrency: 1 })]);
    const pacer = inApp(() => injectPacer('/api'));
    for (const url of ['/1', '/2', '/3']) observe(http.get(url));
    expect(pacer).toBeInstanceOf(Pacer);
    expect(pacer.snapshot()).toMatchObject({ running: 1, queued: 2 });
    expect(inApp(() => injectPacer(ORIGIN))).toBe(pacer);
    expect(inApp(() => injectPacer('https://api.test'))).not.toBe(pacer);
  });

  it('gives each application its own', () => {
    const interceptor = steadyInterceptor();
    startApp([interceptor]);
    const first = inApp(() => injectPacer('/'));
    startApp([interceptor]);
    expect(inApp(() => injectPacer('/'))).not.toBe(first);
  });

  it("gives a route the nearest interceptor's", () => {
    const interceptor = steadyInterceptor();
    startApp([interceptor]);
    const pacer = inApp(() => injectPacer('/'));
    expect(pacerIn(childOfApp())).toBe(pacer);
    expect(pacerIn(childOfApp(provideHttpClient(withRequestsMadeViaParent())))).toBe(pacer);
    expect(pacerIn(childOfApp(provideHttpClient(withInterceptors([interceptor]))))).toBe(pacer);
    expect(pacerIn(childOfApp(provideHttpClient(withInterceptors([steadyInterceptor()]))))).not.toBe(pacer);
  });

  it('takes an injector, in place of an injection context', () => {
    startApp([steadyInterceptor()]);
    const injector = childOfApp(provideHttpClient(withInterceptors([steadyInterceptor()])));
    expect(injectPacer('/', { injector })).toBe(pacerIn(injector));
    expect(inApp(() => injectPacer('/', { injector: undefined }))).not.toBe(pacerIn(injector));
    const message = 'injectPacer: injector must be an Injector, but got 5';
    expectRefusal(() => injectPacer('/', { injector: 5 }), TypeError, message);
  });

  it.each([
    ['no providers', () => ({})],
    ['an empty list', () => ({ ɵproviders: [] })],
    ['nested lists', () => ({ ɵproviders: [[]] })],
    ['one interceptor for a token', ([useValue]) => ({ ɵproviders: [{ useValue }] })],
    ['wrapped interceptors', (useValue) => ({ ɵproviders: [{ useValue, multi: true }] })],
  ])("says so if Angular's withInterceptors comes to give %s", (_, changed) => {
    expect(() => interceptorsToken(changed)).toThrow(/^injectPacer: .* Angular 20\.0\.0\. Update rxjs-steady\.$/);
  });

  it('says what is wrong with a call', () => {
    const missing =
      'injectPacer: no pacer is provided. Add provideHttpClient(withInterceptors([steadyInterceptor()])).';
    startApp([passOn]);
    expectRefusal(() => inApp(() => injectPacer('/')), Error, missing);
    expectRefusal(() => inApp(injectPacer), TypeError, 'injectPacer: url must be a string, but got undefined');
    expect(() => injectPacer('/')).toThrow(/injectPacer\(\) can only be used within an injection context/);

    TestBed.resetTestingModule();
    expectRefusal(() => inApp(() => injectPacer('/')), Error, missing);
  });
});

describe('the pacers that an application keeps', () => {
  function start() {
    const made = jest.fn();
    const { http } = startApp([steadyInterceptor(made)]);
    let hosts = 0;
    const visit = (url = '/') => observe(http.get(url)).unsubscribe();
    return {
      http,
      visit,
      visitOthers: (count) => Array.from({ length: count }, () => visit(`https://host-${hosts++}.test`)),
      /** Visits the application's own origin, and tells whether its first pacer is still the one. */
      isKept: () => (visit(), made.mock.calls.filter(([origin]) => origin === ORIGIN).length === 1),
    };
  }

  it('are the 1000 idle ones that were used last', () => {
    const { visit, visitOthers, isKept } = start();
    visit();
    visitOthers(999);
    expect(isKept()).toBe(true);
    visitOthers(999);
    expect(isKept()).toBe(true);
    visitOthers(1000);
    expect(isKept()).toBe(false);
  });

  it('include any with a request under way', () => {
    const { http, visit, visitOthers, isKept } = start();
    observe(http.get('/slow'));
    visit();
    visitOthers(1000);
    expect(isKept()).toBe(true);
  });

  it('include any that was injected, until the last of its injectors ends', () => {
    const { visitOthers, isKept } = start();
    const [first, last] = [childOfApp(), childOfApp()];
    for (const child of [first, last]) pacerIn(child);
    first.destroy();
    visitOthers(1000);
    expect(isKept()).toBe(true);
    last.destroy();
    visitOthers(1000);
    expect(isKept()).toBe(false);
  });

  it('do not include one whose only request had bad options', () => {
    const { http, visitOthers, isKept } = start();
    observe(http.get('/', { context: new HttpContext().set(STEADY, { cost: 'dear' }) }));
    visitOthers(1000);
    expect(isKept()).toBe(false);
  });
});
