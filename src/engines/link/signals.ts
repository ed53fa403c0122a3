import { Observable, type Subscriber } from 'rxjs';
import { deliverCallersAbort, isTimeout } from '../../failures/callersAbort';
import { onAbort } from '../../util/onAbort';
import { signalsAround } from './chain';

/** An observable whose every subscription fails once this signal has aborted. */
interface Signalled {
  steadySignal?: AbortSignal;
  /** RxJS's operators keep the observable that they were applied to. */
  source?: Signalled;
}

/** The signal of a request that is piped straight in, or through operators of ours alone. */
export function signalOf(source: object): AbortSignal | undefined {
  return (source as Signalled).steadySignal;
}

/** Makes an observable that shows its signal to the next operator, and fails at once if that has aborted. */
export function withSignal<T>(
  signal: AbortSignal | null | undefined,
  subscribe: (subscriber: Subscriber<T>) => void,
): Observable<T> {
  if (!signal) return new Observable(subscribe);
  const observable = new Observable<T>((subscriber) =>
    signal.aborted ? failWithReason(subscriber, signal) : subscribe(subscriber),
  );
  return Object.assign(observable, { steadySignal: signal });
}

export function failWithReason(subscriber: Subscriber<unknown>, signal: AbortSignal): void {
  deliverCallersAbort(signal.reason, () => subscriber.error(signal.reason));
}

/** Fails a request that is in flight when its signal aborts. It gives a function that stops listening. */
export function failOnAbort(subscriber: Subscriber<unknown>, signal: AbortSignal): () => void {
  return onAbort(signal, () =>
    isTimeout(signal.reason) ? subscriber.error(signal.reason) : failWithReason(subscriber, signal),
  );
}

/**
 * Calls `listener` when an abort makes it pointless to wait for the next subscription to `source`. It gives a function
 * that stops listening, or `undefined` if there is no signal.
 *
 * @param learnt - The signals of the operator's last attempt.
 */
export function onAbortOfWait(
  source: object,
  subscriber: object,
  learnt: readonly AbortSignal[] | undefined,
  listener: (signal: AbortSignal) => void,
): (() => void) | undefined {
  const own = signalOf(source);
  const signals = signalsAround(subscriber);
  if (learnt) signals.push(...learnt);
  if (own) signals.push(own);
  if (!signals.length) return undefined;
  const stops = signals.map((signal) => onAbort(signal, () => endsWait(source, signal) && listener(signal)));
  return () => stops.forEach((stop) => stop());
}

/** The signal, if there is one, whose abort has come too early for `onAbortOfWait` to hear. */
export function abortedBeforeWait(source: object, learnt: readonly AbortSignal[] = []): AbortSignal | undefined {
  return [signalOf(source), ...learnt].find((signal) => signal?.aborted && endsWait(source, signal));
}

/** An `AbortSignal.timeout` counts only if it is built into the source. One made in `defer` times a single attempt. */
function endsWait(source: Signalled | undefined, signal: AbortSignal): boolean {
  if (!isTimeout(signal.reason)) return true;
  while (source && source.steadySignal !== signal) source = source.source;
  return !!source;
}
