import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import { signalOf, withSignal } from '../engines/link/signals';
import { checkChoice, checkOptionalFunction, checkOptions, refuse } from '../util/check';
import type { CircuitBreaker } from '../policies/CircuitBreaker';

/** The options of `circuitBreak`. */
export interface CircuitBreakOptions<T = unknown> {
  /**
   * The first value that matches is the success, and nothing else is. For interceptors and long-lived streams.
   * Such a stream's later failure is still counted.
   * @default none
   */
  isSuccess?: ((value: T) => boolean) | undefined;
  /**
   * `'fail'` refuses a call with a `CircuitOpenError`. `'wait'` holds calls, first in first out, until they are let in.
   * @default 'fail'
   */
  whenOpen?: 'fail' | 'wait' | undefined;
}

/**
 * Subscribes to the source only if the breaker permits it, and tells the breaker how the call went.
 *
 * Completion, or unsubscription after a value, is a success. An error that passes `isFailure` is a failure.
 * Any other error, or unsubscription before a value, counts for nothing.
 *
 * ```text
 * call 1  --#              fails, and opens the breaker
 * call 2      #            refused
 * call 3          --a|     a probe, which closes it
 * ```
 *
 * The outcome is recorded before the subscriber hears of it, and is ignored if the call began before the breaker last
 * opened. `isFailure`, `isSuccess` and `resetTimeout` must answer at once: a promise fails the call with a `TypeError`.
 *
 * @example
 * const api = new CircuitBreaker();
 * const load = (url: string) => fetchJson<Chapter>(url).pipe(circuitBreak(api), retryBackoff());
 *
 * @see {@link CircuitBreaker}, and {@link steady} for a batch, which a breaker would fail.
 */
export function circuitBreak(
  breaker: CircuitBreaker,
  options?: CircuitBreakOptions & { isSuccess?: undefined },
): <T>(source: Observable<T>) => Observable<T>;
/** Takes options that are declared as `CircuitBreakOptions`, and so suit values of any type. */
export function circuitBreak<O extends CircuitBreakOptions = never>(
  breaker: CircuitBreaker,
  options: CircuitBreakOptions extends O ? O : never,
): <T>(source: Observable<T>) => Observable<T>;
/**
 * Takes options that look at the values.
 *
 * @typeParam V - What the options are written for. Options shared between streams do not widen `T`.
 */
export function circuitBreak<T extends V, V = T>(
  breaker: CircuitBreaker,
  options?: CircuitBreakOptions<V>,
): MonoTypeOperatorFunction<T>;
export function circuitBreak<T>(
  breaker: CircuitBreaker,
  options: CircuitBreakOptions<T> = {},
): MonoTypeOperatorFunction<T> {
  const fn = 'circuitBreak';
  const gate = (breaker as CircuitBreaker | undefined)?.breakerGate?.();
  if (!gate) refuse(fn, 'breaker', 'a CircuitBreaker that calls share', breaker);
  checkOptions(fn, options);
  const { isSuccess, whenOpen = 'fail' } = options;
  checkOptionalFunction(fn, 'isSuccess', isSuccess);
  checkChoice(fn, 'whenOpen', whenOpen, ['fail', 'wait']);

  const settings = { fn, isSuccess, canWait: whenOpen === 'wait' };
  return (source) => withSignal(signalOf(source), (subscriber) => gate.enter(source, subscriber, settings));
}
