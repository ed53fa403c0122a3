/** An async context and zone, in which work can be run later. */
export interface Context {
  runInAsyncScope(work: () => void): void;
}

interface Platform {
  process?: { getBuiltinModule?(name: string): { AsyncResource?: new (type: string) => Context } | undefined };
  Zone?: { current?: { run(work: () => void): void } };
}

const NO_CONTEXT: Context = { runInAsyncScope: (work) => work() };

/**
 * Whoever frees a permit starts the next call, which would otherwise see that caller's `AsyncLocalStorage` and zone.
 * `getBuiltinModule` reaches Node's hooks with no import for a bundler to trip on. Every waiting call holds a context,
 * so it is wrapped only where there is a zone.
 */
export function captureContext(): Context {
  const { process, Zone } = globalThis as Platform;
  const AsyncResource = process?.getBuiltinModule?.('node:async_hooks')?.AsyncResource;
  const context = AsyncResource ? new AsyncResource('rxjs-steady') : NO_CONTEXT;
  const zone = Zone?.current;
  return zone ? { runInAsyncScope: (work) => zone.run(() => context.runInAsyncScope(work)) } : context;
}
