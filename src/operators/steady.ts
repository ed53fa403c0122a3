import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import { signalOf, withSignal } from '../engines/link/signals';
import type { Pacer } from '../policies/Pacer';
import { toCallSettings, type SteadyOptions } from '../policies/pacerOptions';
import { refuse } from '../util/check';

/**
 * Gets a call through a server that limits, stumbles and restarts. It is out of the way while the server is well,
 * finds the pace that the server will take, waits out an outage with one probe at a time, and sends a failed call again.
 *
 * ```text
 * call 1  -#        -a|     refused, with a stated wait of 9
 * call 2     ·        -b|   comes during the wait, and goes after the probe
 * ```
 *
 * - A response that is emitted as a value can be a refusal. Callbacks and `events$` then get an `Error` that stands for
 *   it, with its `status`, `headers` and `body`, and the value as `response`. The unread bodies of discarded responses
 *   are cancelled. Data that only looks like a response is left alone if it is plain JSON with other fields too, or
 *   comes from `fetchJson`.
 * - A write by `fetchJson` or `fetchAs` that may have been carried out stops the retries, whichever operator or later
 *   request made the error. Only `idempotent: true` overrules that, or `isRefusal` for the attempt's last request. A
 *   refusal that follows a redirect does not repeat such a write.
 * - A write behind `share` or a promise is noticed only if it begins as `steady` subscribes, the attempt has no other
 *   request, and both come from one build of the package. Once it has succeeded it may be a shared token's, so a
 *   refusal that follows does repeat the pipe.
 * - A call that is told to wait beyond `maxWait` while others are being answered fails alone. The pacer sends at most
 *   one more request to check that.
 *
 * @example
 * const api = new Pacer();
 * fromInputs(urls).pipe(orderedMerge((url) => fetchJson<Chapter>(url).pipe(steady(api))));
 *
 * @see {@link Pacer}, and {@link rateLimit} to keep to a known limit with no retries.
 */
export function steady(
  pacer: Pacer,
  options?: SteadyOptions & { isSuccess?: undefined },
): <T>(source: Observable<T>) => Observable<T>;
/** Takes options that are declared as `SteadyOptions`, and so suit values of any type. */
export function steady<O extends SteadyOptions = never>(
  pacer: Pacer,
  options: SteadyOptions extends O ? O : never,
): <T>(source: Observable<T>) => Observable<T>;
/**
 * Takes options that look at the values.
 *
 * @typeParam V - What the options are written for. Options shared between streams do not widen `T`.
 */
export function steady<T extends V, V = T>(pacer: Pacer, options?: SteadyOptions<V>): MonoTypeOperatorFunction<T>;
export function steady(pacer: Pacer, options?: SteadyOptions): MonoTypeOperatorFunction<unknown> {
  const gate = (pacer as Pacer | undefined)?.pacerGate?.();
  if (!gate) refuse('steady', 'pacer', 'a Pacer that calls share', pacer);
  const settings = toCallSettings(options);
  gate.ceilings.checkCost(settings.fn, settings.cost);
  return (source) => withSignal(signalOf(source), (subscriber) => gate.enter(source, subscriber, settings));
}
