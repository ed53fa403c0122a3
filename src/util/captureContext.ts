/** An async context and zone, in which work can be run later. */
export interface Context {
  runInAsyncScope(work: () => void): void;
}

interface AsyncHooks {
  AsyncResource?: new (type: string) => Context;
}

interface Platform {
  process?: { getBuiltinModule?(name: string): AsyncHooks | undefined };
  Zone?: { current?: { run(work: () => void): void } };
}

const NO_CONTEXT: Context = { runInAsyncScope: (work) => work() };

/** The hooks of the `process` that was last seen. Looking them up costs more than using them. */
let known: { process: Platform['process']; hooks: AsyncHooks | undefined } | undefined;

/**
 * Whoever frees a permit starts the next call, which would otherwise see that caller's `AsyncLocalStorage` and zone.
 * `getBuiltinModule` reaches Node's hooks with no import for a bundler to trip on. Every waiting call holds a context,
 * so it is wrapped only where there is a zone.
 */
export function captureContext(): Context {
  const { process, Zone } = globalThis as Platform;
  if (!known || known.process !== process) known = { process, hooks: process?.getBuiltinModule?.('node:async_hooks') };
  const AsyncResource = known.hooks?.AsyncResource;
  const context = AsyncResource ? new AsyncResource('rxjs-steady') : NO_CONTEXT;
  const zone = Zone?.current;
  return zone ? { runInAsyncScope: (work) => zone.run(() => context.runInAsyncScope(work)) } : context;
}
