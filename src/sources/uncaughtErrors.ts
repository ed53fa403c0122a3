import { fromEvent, map, merge, Observable } from 'rxjs';

/** Something that nothing caught. */
export interface UncaughtError {
  readonly kind: 'error' | 'unhandledrejection';
  readonly error: unknown;
}

type Monitor = (error: unknown, origin: string) => void;

interface NodeProcess {
  versions: { bun?: string };
  on(event: 'uncaughtExceptionMonitor', listener: Monitor): void;
  off(event: 'uncaughtExceptionMonitor', listener: Monitor): void;
}

/**
 * Emits the uncaught errors and unhandled rejections of a page, a worker or a Node process. It only observes: the
 * console still logs them, and Node still exits as it would have, so there a subscriber must work synchronously.
 * Bun gives no way to observe a rejection without handling it, so there it emits errors only.
 *
 * In Node it does not see a rejection that your own `unhandledRejection` handler takes. For a script from another
 * origin, or a `ResizeObserver` loop, a browser gives only a message, which is then the `error`.
 *
 * @example
 * uncaughtErrors().subscribe(({ kind, error }) => report(kind, serializeError(error)));
 *
 * @see {@link serializeError}
 */
export function uncaughtErrors(): Observable<UncaughtError> {
  return new Observable((subscriber) => {
    const { process } = globalThis as { process?: Partial<NodeProcess> };
    // Bun has `addEventListener`, and tells it of neither kind.
    const hasEvents = typeof globalThis.addEventListener === 'function' && !process?.versions?.bun;
    if (hasEvents) return fromGlobalEvents().subscribe(subscriber);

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

/** A script from another origin has its error withheld, and a `ResizeObserver` loop has none. The message is all there is. */
function errorOf({ error, message }: { error: unknown; message?: string }): unknown {
  if (error !== null && error !== undefined) return error;
  return message?.endsWith(String(error)) ? error : message;
}
