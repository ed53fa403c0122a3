import { Subscriber, throwError, type Observer } from 'rxjs';

/**
 * Makes a subscription before it is subscribed, which is the only way to stop a producer that emits synchronously.
 * RxJS 7 marks this constructor as deprecated, and keeps it in every 7.x.
 */
export function createSubscriber<T>(observer: Observer<T>): Subscriber<T> {
  return new Subscriber(observer);
}

/** Hands an error that no subscriber can take to RxJS, which calls `config.onUnhandledError` or throws it later. */
export function reportUnhandled(error: unknown): void {
  throwError(() => error).subscribe();
}

/** Runs work that has no caller to throw to, as in a promise's callback, where a throw is an unhandled rejection. */
export function runDetached(work: () => void): void {
  try {
    work();
  } catch (error) {
    reportUnhandled(error);
  }
}
