import { Observable } from 'rxjs';
import type { CircuitState } from '../core/breaker/Circuit';
import { Gate } from '../core/breaker/Gate';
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
    this.#gate = new Gate(toSettings('CircuitBreaker', options));
    this.state$ = new Observable((subscriber) => this.#gate.watch(subscriber));
  }

  /** The state now. Reading it notifies no one, so it is safe in a template. */
  get state(): CircuitState {
    return this.#gate.circuit.state;
  }

  /** @internal */
  get gate(): Gate {
    return this.#gate;
  }

  snapshot(): CircuitSnapshot {
    const { state, counter, retryAfter } = this.#gate.circuit;
    return { state, failures: counter.failures(), retryAfter };
  }

  /** Opens it until `reset` is called. */
  isolate(): void {
    this.#gate.circuit.open(Infinity, undefined);
    this.#gate.update();
  }

  /** Closes it, and forgets the failures. */
  reset(): void {
    this.#gate.circuit.reset();
    this.#gate.update();
  }
}
