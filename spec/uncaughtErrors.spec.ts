import { EventEmitter, getEventListeners } from 'node:events';
import { uncaughtErrors } from 'rxjs-steady';
import { observe } from './support/observe';

// spec/process and spec/browser have real uncaught errors. These pin how each host's events are read.
describe('uncaughtErrors', () => {
  const realProcess = process;

  function observeWith(globals) {
    Object.assign(globalThis, globals);
    try {
      return observe(uncaughtErrors());
    } finally {
      globalThis.process = realProcess;
    }
  }

  afterEach(() => {
    delete globalThis.addEventListener;
    delete globalThis.removeEventListener;
  });

  it("reads a page's events, prevents none, and stops listening", () => {
    const page = new EventTarget();
    const seen = observeWith({
      addEventListener: page.addEventListener.bind(page),
      removeEventListener: page.removeEventListener.bind(page),
    });
    const fire = (type, fields) => page.dispatchEvent(Object.assign(new Event(type, { cancelable: true }), fields));

    expect(fire('error', { error: 0, message: 'Uncaught 0' })).toBe(true);
    fire('error', { error: null, message: 'Uncaught null' });
    fire('error', { error: null, message: 'Script error.' });
    fire('error', { message: 'ResizeObserver loop completed with undelivered notifications.' });
    fire('error', { message: 'Uncaught undefined' });
    fire('error', {});
    fire('error', { error: 'thrown', message: 'Something else' });
    expect(fire('unhandledrejection', { reason: 'rejected' })).toBe(true);
    seen.unsubscribe();

    expect(seen.values).toEqual([
      { kind: 'error', error: 0 },
      { kind: 'error', error: null },
      { kind: 'error', error: 'Script error.' },
      { kind: 'error', error: 'ResizeObserver loop completed with undelivered notifications.' },
      { kind: 'error', error: undefined },
      { kind: 'error', error: undefined },
      { kind: 'error', error: 'thrown' },
      { kind: 'unhandledrejection', error: 'rejected' },
    ]);
    expect([getEventListeners(page, 'error'), getEventListeners(page, 'unhandledrejection')]).toEqual([[], []]);
  });

  it("reads Node's monitor, and stops listening", () => {
    const process = new EventEmitter();
    const seen = observeWith({ process });
    process.emit('uncaughtExceptionMonitor', 'thrown', 'uncaughtException');
    process.emit('uncaughtExceptionMonitor', 'rejected', 'unhandledRejection');
    seen.unsubscribe();
    expect(seen.values).toEqual([
      { kind: 'error', error: 'thrown' },
      { kind: 'unhandledrejection', error: 'rejected' },
    ]);
    expect(process.eventNames()).toEqual([]);
  });

  it('reads the monitor in Bun, whose global events never come', () => {
    const process = Object.assign(new EventEmitter(), { versions: { bun: '1.5.0' } });
    const seen = observeWith({ process, addEventListener() {}, removeEventListener() {} });
    process.emit('uncaughtExceptionMonitor', 'thrown', 'uncaughtException');
    expect(seen.values).toEqual([{ kind: 'error', error: 'thrown' }]);
  });

  it.each([undefined, { env: {} }])('listens to a page whose process is %p', (process) => {
    const addEventListener = jest.fn();
    observeWith({ process, addEventListener, removeEventListener() {} });
    expect(addEventListener.mock.calls.map(([type]) => type)).toEqual(['error', 'unhandledrejection']);
  });

  it.each([undefined, { env: {} }])('stays silent on a host whose process is %p', (process) => {
    const seen = observeWith({ process });
    seen.unsubscribe();
    expect(seen).toEqual({ values: [], errors: [], completed: false });
  });
});
