import type { Observable } from 'rxjs';
import type { CircuitState } from '../engines/breaker/circuit';
import { createGate, type Gate } from '../engines/breaker/gate';
import { toSettings, type CircuitBreakerOptions } from './breakerOptions';

/** A breaker's condition as plain data. */
export interface CircuitSnapshot {
  readonly state: CircuitState;
  /** The consecutive failures, or with `failureRate` those in the window. */
  readonly failures: number;
  /** The ms of open time left: 0 unless it is open, `Infinity` if it is isolated. */
  readonly retryAfter: number;
}

/**
 * What is known of one server's health. Make one, keep it, and pass it to `circuitBreak` in every call to that server.
 * It holds a timer only while someone subscribes to `state$` or waits on it.
 *
 * ```text
 * closed ── failures ──▶ open ── resetTimeout ──▶ half-open ── probes succeed ──▶ closed
 *                         ▲──────── a probe fails ────┘
 * ```
 *
 * @example
 * const api = new CircuitBreaker({ failureThreshold: 3, resetTimeout: 10_000 });
 *
 * @see {@link circuitBreak} and {@link CircuitBreakerGroup}
 */
export class CircuitBreaker {
  /** The current state, then each change. */
  readonly state$: Observable<CircuitState>;
  readonly #gate: Gate;

  constructor(options: CircuitBreakerOptions = {}) {
    this.#gate = createGate(toSettings('CircuitBreaker', options));
    this.state$ = this.#gate.state$;
  }

  /** The state now. Reading it notifies no one, so it is safe in a template. */
  get state(): CircuitState {
    return this.#gate.circuit.state();
  }

  /** @internal */
  get gate(): Gate {
    return this.#gate;
  }

  snapshot(): CircuitSnapshot {
    const { circuit } = this.#gate;
    return { state: circuit.state(), failures: circuit.failures(), retryAfter: circuit.retryAfter() };
  }

  /** Opens it until `reset` is called. */
  isolate(): void {
    this.#gate.circuit.open(Infinity);
    this.#gate.update();
  }

  /** Closes it, and forgets the failures. */
  reset(): void {
    this.#gate.circuit.reset();
    this.#gate.update();
  }
}
