// This has a stand-in for zone.js. The browser tests run the real one.
import { LATENCY, startOnServer } from './fakeServer';
import { inApp } from './setUp';
import { NgZone } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { injectPacer, steadyInterceptor } from 'rxjs-steady/angular';
import { observe } from '../support/observe';

const WAIT = 9000;

describe('the timer of a pause, with zone.js', () => {
  let isInside: boolean;
  let spy;
  beforeEach(() => {
    jest.useFakeTimers();
    spy = jest.spyOn(NgZone, 'isInAngularZone').mockImplementation(() => isInside);
  });
  afterEach(() => {
    spy.mockRestore();
    jest.useRealTimers();
  });

  const runWith = (inside) => (work) => {
    const before = isInside;
    isInside = inside;
    const result = work();
    isInside = before;
    return result;
  };

  /** A request is told to wait. `timers` has, for each long timer that is set, whether that was in Angular's zone. */
  function startPaused(inside: boolean) {
    isInside = inside;
    const answers = [{ status: 429, headers: { 'retry-after-ms': `${WAIT}` } }];
    const { http } = startOnServer([steadyInterceptor()], () => answers.shift());
    Object.assign(TestBed.inject(NgZone), { run: runWith(true), runOutsideAngular: runWith(false) });
    const [timers, { setInterval }] = [[], globalThis];
    globalThis.setInterval = Object.assign(
      (work, ms) => (ms && timers.push(isInside), setInterval(work, ms)),
      setInterval,
    );
    const request = observe(http.get('/a'));
    jest.advanceTimersByTime(LATENCY);
    return { timers, request };
  }

  /** Lets the pause end with only a watcher, and gives whether the watcher heard of that in Angular's zone. */
  function watchToTheEnd(request) {
    request.unsubscribe();
    jest.advanceTimersByTime(LATENCY);
    let wasInside;
    observe(inApp(() => injectPacer('/')).state$, (state) => state === 'flowing' && (wasInside = isInside));
    runWith(false)(() => jest.advanceTimersByTime(WAIT));
    return wasInside;
  }

  it('keeps the application from being stable while a request waits on it', () => {
    expect(new Set(startPaused(true).timers)).toEqual(new Set([true]));
  });

  it("is outside Angular's zone for a watcher alone, who still hears of the change inside it", () => {
    const { timers, request } = startPaused(true);
    expect([watchToTheEnd(request), timers.at(-1)]).toEqual([true, false]);
  });

  it("does not bring a watcher into Angular's zone from outside", () => {
    expect(watchToTheEnd(startPaused(false).request)).toBe(false);
  });
});
