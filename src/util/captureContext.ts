/** Runs work in the async context and zone in which it was captured. */
export type Context = (work: () => void) => void;

interface AsyncHooks {
  AsyncResource?: new (type: string) => { runInAsyncScope(work: () => void): void };
}

interface Platform {
  process?: { getBuiltinModule?(name: string): AsyncHooks | undefined };
  Zone?: { current?: { run(work: () => void): void } };
}

/**
 * Whoever frees a permit starts the next call, which would otherwise see that caller's `AsyncLocalStorage` and zone.
 * `getBuiltinModule` reaches Node's hooks with no import for a bundler to trip on.
 */
export function captureContext(): Context {
  const { process, Zone } = globalThis as Platform;
  const AsyncResource = process?.getBuiltinModule?.('node:async_hooks')?.AsyncResource;
  const resource = AsyncResource && new AsyncResource('rxjs-steady');
  const zone = Zone?.current;
  const inScope: Context = (work) => (resource ? resource.runInAsyncScope(work) : work());
  return zone ? (work) => zone.run(() => inScope(work)) : inScope;
}
