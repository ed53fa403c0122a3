import { fromEvent, map, merge, Observable } from 'rxjs';

/** Something that nothing caught. */
export interface UncaughtError {
  readonly kind: 'error' | 'unhandledrejection';
  readonly error: unknown;
}

type Monitor = (error: unknown, origin: string) => void;

interface NodeProcess {
  on(event: 'uncaughtExceptionMonitor', listener: Monitor): void;
  off(event: 'uncaughtExceptionMonitor', listener: Monitor): void;
}

/**
 * Emits the uncaught errors and unhandled rejections of a page, a worker or a Node process. It only observes: the
 * console still logs them, and Node still exits as it would have, so there a subscriber must work synchronously.
 *
 * @example
 * uncaughtErrors().subscribe(({ kind, error }) => report(kind, serializeError(error)));
 *
 * @see {@link serializeError}
 */
export function uncaughtErrors(): Observable<UncaughtError> {
  return new Observable((subscriber) => {
    if (typeof globalThis.addEventListener === 'function') return fromGlobalEvents().subscribe(subscriber);

    const { process } = globalThis as { process?: Partial<NodeProcess> };
    const monitor: Monitor = (error, origin) =>
      subscriber.next({ kind: origin === 'unhandledRejection' ? 'unhandledrejection' : 'error', error });
    process?.on?.('uncaughtExceptionMonitor', monitor);
    return () => process?.off?.('uncaughtExceptionMonitor', monitor);
  });
}

function fromGlobalEvents(): Observable<UncaughtError> {
  return merge(
    fromEvent<ErrorEvent>(globalThis, 'error').pipe(
      map((event) => ({ kind: 'error' as const, error: errorOf(event) })),
    ),
    fromEvent<PromiseRejectionEvent>(globalThis, 'unhandledrejection').pipe(
      map(({ reason }) => ({ kind: 'unhandledrejection' as const, error: reason as unknown })),
    ),
  );
}

/** The error of a script from another origin is withheld, and then the message is all there is. */
function errorOf({ error, message }: { error: unknown; message: string }): unknown {
  return error === null && !message.endsWith('null') ? message : error;
}
