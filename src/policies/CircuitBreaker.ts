import type { Observable } from 'rxjs';
import type { CircuitState } from '../engines/breaker/circuit';
import { BreakerGate } from '../engines/breaker/BreakerGate';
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
 * The window of `failureRate` slides in tenths, so its memory is constant. A probe that outlasts `probeTimeout` is not
 * cancelled. A clock that is set back does not lengthen the open time, though a step of a second or less can go unseen.
 *
 * @example
 * const api = new CircuitBreaker({ failureThreshold: 3, resetTimeout: 10_000 });
 *
 * @see {@link circuitBreak} and {@link CircuitBreakerGroup}
 */
export class CircuitBreaker {
  /** The current state, then each change. */
  readonly state$: Observable<CircuitState>;
  /**
   * A function, because a `Proxy` such as Vue's would wrap the gate itself, and so cut it off from its private fields.
   * @internal
   */
  readonly breakerGate: () => BreakerGate;

  constructor(options: CircuitBreakerOptions = {}) {
    const gate = new BreakerGate(toSettings('CircuitBreaker', options));
    this.breakerGate = () => gate;
    this.state$ = gate.state$;
  }

  /** The state now. Reading it notifies no one, so it is safe in a template. */
  get state(): CircuitState {
    return this.breakerGate().state();
  }

  snapshot(): CircuitSnapshot {
    const { circuit } = this.breakerGate();
    return { state: circuit.state(), failures: circuit.failures(), retryAfter: circuit.retryAfter() };
  }

  /** Opens it until `reset` is called. */
  isolate(): void {
    this.breakerGate().circuit.open(Infinity);
    this.breakerGate().update();
  }

  /** Closes it, and forgets the failures. */
  reset(): void {
    this.breakerGate().circuit.reset();
    this.breakerGate().update();
  }
}
