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
