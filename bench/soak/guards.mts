import { pipe, tap, type MonoTypeOperatorFunction, type Observable } from 'rxjs';
import { circuitBreak, CircuitBreaker, CircuitOpenError, isTransient, Pacer, retryBackoff, steady } from 'rxjs-steady';
import type { Tally } from './Tally.mts';

/** What stands between the inputs and the server. */
export interface Guard {
  readonly state$: Observable<string>;
  protect<T>(id: number): MonoTypeOperatorFunction<T>;
  /** What a run must show of this guard, given the states that it entered and the errors that it retried. */
  checks(states: Tally, retried: Tally): Record<string, boolean>;
}

export interface GuardOptions {
  readonly random: () => number;
  readonly onRetry: (event: { error: unknown }) => void;
  /** It has taken the server to be down, and tries it with single calls. */
  readonly onProbing: () => void;
}

export type MakeGuard = (options: GuardOptions) => Guard;

const breakerAndRetry: MakeGuard = ({ random, onRetry, onProbing }) => {
  const breaker = new CircuitBreaker({ failureThreshold: 8, resetTimeout: 25, halfOpenProbes: 2 });
  return {
    state$: breaker.state$.pipe(tap((state) => state === 'half-open' && onProbing())),
    protect: (id) =>
      pipe(
        // Half of the inputs wait at an open breaker, and half are refused and come back.
        circuitBreak(breaker, { whenOpen: id % 2 ? 'wait' : 'fail' }),
        retryBackoff({
          maxRetries: 1000,
          initialInterval: 5,
          maxInterval: 100,
          random,
          // A refusal is not transient, since a caller usually wants to fail fast. A batch wants to go on.
          shouldRetry: (error) => isTransient(error) || error instanceof CircuitOpenError,
          onRetry,
        }),
      ),
    checks: (states, retried) => ({
      'the breaker opened, probed and closed again':
        states.of('open') > 0 && states.of('half-open') > 0 && states.of('closed') > 1,
      'calls that the breaker refused came back': retried.of('CircuitOpenError') > 0,
    }),
  };
};

const steadyAlone: MakeGuard = ({ random, onRetry, onProbing }) => {
  const pacer = new Pacer({ random });
  return {
    state$: pacer.state$,
    protect: () =>
      steady(pacer, {
        onRetry(event) {
          onRetry(event);
          if (pacer.state === 'paused') onProbing();
        },
      }),
    checks: (states) => ({ 'the pacer paused, and never gave up': states.of('paused') > 0 && states.of('down') === 0 }),
  };
};

export const GUARDS: Readonly<Record<string, MakeGuard>> = {
  'circuitBreak and retryBackoff': breakerAndRetry,
  steady: steadyAlone,
};
