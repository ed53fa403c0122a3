import { inApp, startApp } from './setUp';
import {
  ApplicationRef,
  createEnvironmentInjector,
  effect,
  EnvironmentInjector,
  ErrorHandler,
  signal,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { of, Subject, throwError } from 'rxjs';
import { injectBatch } from 'rxjs-steady/angular';
import { expectRefusal, observe } from '../support/observe';

const IDLE = { items: [], total: 0, fulfilled: 0, rejected: 0, isDone: false };
const read = (batch) => Object.fromEntries(Object.keys(IDLE).map((field) => [field, batch[field]()]));

describe('injectBatch', () => {
  let errors;

  beforeEach(() => {
    jest.useFakeTimers();
    errors = [];
    startApp([], [{ provide: ErrorHandler, useValue: { handleError: (error) => errors.push(error) } }]);
  });
  afterEach(() => void jest.useRealTimers());

  /** Starts a batch whose tasks the test settles. */
  function start(first, options = {}) {
    const inputs = signal(first);
    const tasks = [];
    const load = (input) => tasks[tasks.push(Object.assign(new Subject(), { input })) - 1];
    const batch = inApp(() => injectBatch({ inputs, load, ...options }));
    TestBed.tick();
    const running = () => tasks.filter(({ observed }) => observed);
    const taskOf = (input) => running().find((task) => task.input === input);
    return {
      inputs,
      batch,
      running: () => running().map(({ input }) => input),
      started: () => tasks.map(({ input }) => input),
      reject: (input) => taskOf(input).error('lost'),
      fulfil(input) {
        const task = taskOf(input);
        task.next(input.toUpperCase());
        task.complete();
      },
    };
  }

  function isStable() {
    jest.advanceTimersByTime(100);
    return observe(TestBed.inject(ApplicationRef).isStable).values[0];
  }

  it('takes an injector, in place of an injection context, and ends with it', () => {
    const injector = createEnvironmentInjector([], TestBed.inject(EnvironmentInjector));
    const task = new Subject();
    const options = { inputs: () => ['a'], load: () => task };
    injectBatch({ ...options, injector });
    TestBed.tick();
    expect(task.observed).toBe(true);
    injector.destroy();
    expect(task.observed).toBe(false);
    const message = 'injectBatch: injector must be an Injector, but got null';
    expectRefusal(() => injectBatch({ ...options, injector: null }), TypeError, message);
  });

  it('has a signal for each field of the state', () => {
    const { batch, fulfil, reject } = start(['a', 'b', 'c']);
    expect(read(batch)).toMatchObject({ ...IDLE, total: 3, items: Array(3).fill({ status: 'pending' }) });
    fulfil('c');
    jest.advanceTimersByTime(50);
    expect(read(batch)).toMatchObject({ fulfilled: 1, isDone: false });
    fulfil('a');
    reject('b');
    expect(read(batch)).toEqual({
      items: [
        { status: 'fulfilled', index: 0, input: 'a', value: 'A' },
        { status: 'rejected', index: 1, input: 'b', reason: 'lost' },
        { status: 'fulfilled', index: 2, input: 'c', value: 'C' },
      ],
      total: 3,
      fulfilled: 2,
      rejected: 1,
      isDone: true,
    });
  });

  it('keeps to its concurrency', () => {
    expect(start(['a', 'b', 'c'], { concurrency: 2 }).running()).toEqual(['a', 'b']);
  });

  it('does not read its inputs at the call, when a required input has no value yet', () => {
    const inputs = jest.fn(() => []);
    const batch = inApp(() => injectBatch({ inputs, load: of }));
    expect(inputs).not.toHaveBeenCalled();
    TestBed.tick();
    expect(read(batch)).toEqual({ ...IDLE, isDone: true });
  });

  it('cancels the old batch when the inputs change, and never shows its results beside them', () => {
    const { batch, inputs, fulfil, running } = start(['a', 'b']);
    inputs.set(['c']);
    fulfil('a');
    fulfil('b');
    expect(read(batch)).toEqual(IDLE);
    TestBed.tick();
    inputs.set(['d', 'e']);
    TestBed.tick();
    expect(running()).toEqual(['d', 'e']);
    expect(batch.total()).toBe(2);
  });

  it('is idle while the inputs are undefined', () => {
    const { batch, inputs, running } = start(['a']);
    inputs.set(undefined);
    batch.retryFailed();
    TestBed.tick();
    expect(isStable()).toBe(true);
    expect([read(batch), running(), errors]).toEqual([IDLE, [], []]);
  });

  it('does not start anew for the same inputs, or for a signal that load reads', () => {
    const [other, same] = [signal(0), ['a']];
    const load = jest.fn(() => of(other()));
    inApp(() => injectBatch({ inputs: () => (other(), same), load }));
    TestBed.tick();
    other.set(1);
    TestBed.tick();
    expect(load).toHaveBeenCalledTimes(1);
  });

  it('retryFailed runs the rejected inputs alone', () => {
    const { batch, fulfil, reject, started } = start(['a', 'b']);
    fulfil('a');
    reject('b');
    const [kept] = batch.items();
    batch.retryFailed();
    expect(read(batch)).toMatchObject({ fulfilled: 1, rejected: 0, isDone: false });
    fulfil('b');
    expect(started()).toEqual(['a', 'b', 'b']);
    expect(batch.items()[0]).toBe(kept);
  });

  it('retryFailed makes no effect depend on what load reads', () => {
    const token = signal('old');
    const load = jest.fn(() => throwError(token));
    const batch = inApp(() => injectBatch({ inputs: () => ['a'], load }));
    TestBed.tick();
    inApp(() => effect(() => batch.retryFailed()));
    TestBed.tick();
    token.set('new');
    TestBed.tick();
    expect(load).toHaveBeenCalledTimes(2);
  });

  it('reload cancels the batch and runs every input again', () => {
    const { batch, fulfil, running, started } = start(['a', 'b']);
    fulfil('a');
    batch.reload();
    TestBed.tick();
    expect([started(), running()]).toEqual([
      ['a', 'b', 'a', 'b'],
      ['a', 'b'],
    ]);
  });

  it('reload reads the inputs again, so an iterator is not found spent', () => {
    let reads = 0;
    const batch = inApp(() => injectBatch({ inputs: () => [++reads].values(), load: (input) => of(input) }));
    TestBed.tick();
    for (const value of [2, 3]) {
      batch.reload();
      TestBed.tick();
      expect(batch.items()).toMatchObject([{ value }]);
    }
  });

  it('ends with its injector', () => {
    const { running } = start(['a']);
    TestBed.resetTestingModule();
    expect(running()).toEqual([]);
  });

  it('keeps the application unstable until it is done, and again during a retry', () => {
    const { batch, fulfil, reject } = start(['a', 'b']);
    fulfil('a');
    expect(isStable()).toBe(false);
    reject('b');
    expect(isStable()).toBe(true);
    batch.retryFailed();
    expect(isStable()).toBe(false);
    fulfil('b');
    expect(isStable()).toBe(true);
  });

  it('gives an error of the batch itself to the ErrorHandler, and is waited for no longer', () => {
    const concurrency = new Subject();
    start(['a'], { concurrency });
    concurrency.error('broken');
    expect([isStable(), errors]).toEqual([true, ['broken']]);
  });

  it('reports inputs that are no list, and goes on with the next', () => {
    const { inputs, running } = start(['a']);
    inputs.set(null);
    expect(() => TestBed.tick()).toThrow(/^injectBatch: inputs must be an array or iterable.* but got null$/);
    inputs.set(['b']);
    TestBed.tick();
    expect(running()).toEqual(['b']);
  });

  it.each([
    [undefined, 'options must be an object, but got undefined'],
    [{ inputs: [1], load: of }, 'inputs must be a function or a signal, but got [object Array]'],
    [{ inputs: Array }, 'load must be a function, but got undefined'],
    [
      { inputs: Array, load: of, auditTime: 0 },
      '"auditTime" must be left out, since there is no such option, but got 0',
    ],
  ])('refuses %j at the call', (options, message) => {
    expectRefusal(() => inApp(() => injectBatch(options)), TypeError, `injectBatch: ${message}`);
  });

  it('refuses a bad concurrency, and a call outside an injection context', () => {
    const options = { inputs: Array, load: of, concurrency: -1 };
    expect(() => inApp(() => injectBatch(options))).toThrow(/^injectBatch: concurrency must be/);
    expect(() => injectBatch(options)).toThrow(/injectBatch\(\) can only be used within an injection context/);
  });
});
