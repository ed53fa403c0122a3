/** An async context and zone, in which work can be run later. */
export interface Context {
  runInAsyncScope(work: () => void): void;
}

export interface AsyncHooks {
  AsyncResource?: new (type: string) => Context;
}

interface Platform {
  process?: { getBuiltinModule?(name: string): AsyncHooks | undefined };
  Zone?: { current?: { run(work: () => void): void } };
}

const NO_CONTEXT: Context = { runInAsyncScope: (work) => work() };

/** `getBuiltinModule` reaches Node's hooks with no import for a bundler to trip on. Elsewhere there are none. */
export function findAsyncHooks(): AsyncHooks {
  return (globalThis as Platform).process?.getBuiltinModule?.('node:async_hooks') ?? {};
}

/**
 * Whoever frees a permit starts the next call, which would otherwise see that caller's `AsyncLocalStorage` and zone.
 * Every waiting call holds a context, so it is wrapped only where there is a zone.
 */
export function captureContext({ AsyncResource } = findAsyncHooks()): Context {
  const { Zone } = globalThis as Platform;
  const context = AsyncResource ? new AsyncResource('rxjs-steady') : NO_CONTEXT;
  const zone = Zone?.current;
  return zone ? { runInAsyncScope: (work) => zone.run(() => context.runInAsyncScope(work)) } : context;
}
