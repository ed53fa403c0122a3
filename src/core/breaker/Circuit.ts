import { checkNumber } from '../check';
import { countConsecutive, countInWindow, type FailureCounter, type FailureRate } from './failureCounters';
import type { Clock } from './SteadyClock';

export type CircuitState = 'closed' | 'open' | 'half-open';

export interface CircuitSettings {
  readonly failureThreshold: number;
  readonly failureRate: FailureRate | undefined;
  readonly resetTimeout: number | ((timesOpenedInARow: number) => number);
  readonly halfOpenProbes: number;
  readonly probeTimeout: number;
}

/** The right to give a verdict. It is known by identity, and lapses at `expires`. */
export interface Permit {
  readonly expires: number;
}

/**
 * A breaker's state machine. It sets no timer and calls no one back: half-open is simply open with its time run out.
 * A verdict whose permit is no longer valid changes nothing.
 */
export class Circuit {
  /** When the open time ends or ended. It is absent while closed. */
  openUntil: number | undefined;
  cause: unknown;
  counter!: FailureCounter;
  readonly #settings: CircuitSettings;
  readonly #clock: Clock;
  /** The permit that all calls but probes share. Replacing it voids the verdicts of those still running. */
  #shared: Permit = { expires: Infinity };
  /** The permits of running probes, oldest first. */
  readonly #probes = new Set<Permit>();
  #probesPassed = 0;
  #timesOpened = 0;

  constructor(settings: CircuitSettings, clock: Clock) {
    this.#settings = settings;
    this.#clock = clock;
    this.#close();
  }

  get state(): CircuitState {
    return this.openUntil === undefined ? 'closed' : this.retryAfter ? 'open' : 'half-open';
  }

  get retryAfter(): number {
    return Math.max(0, (this.openUntil ?? 0) - this.#clock.now());
  }

  /** While half-open, the time from which a permit is free: 0 if one is, else when the oldest probe loses its own. */
  get nextVacancy(): number {
    const [oldest] = this.#probes;
    return oldest && this.#probes.size + this.#probesPassed >= this.#settings.halfOpenProbes ? oldest.expires : 0;
  }

  acquire(): Permit | undefined {
    if (this.openUntil === undefined) return this.#shared;
    for (const probe of this.#probes) {
      if (!this.#isValid(probe)) this.release(probe);
    }
    if (this.retryAfter || this.nextVacancy) return undefined;
    const probe = { expires: this.#clock.now() + this.#settings.probeTimeout };
    this.#probes.add(probe);
    return probe;
  }

  release(permit: Permit): void {
    this.#probes.delete(permit);
  }

  /** Gives the permit with which a stream that goes on may still report a failure. */
  succeed(permit: Permit): Permit {
    if (!this.#isValid(permit)) return permit;
    if (permit === this.#shared) {
      this.counter.record(false);
    } else {
      this.release(permit);
      if (++this.#probesPassed === this.#settings.halfOpenProbes) this.#close();
    }
    return this.#shared;
  }

  /**
   * Gives true if the failure opened the circuit.
   * @param openFor - Unless it is 0, the circuit opens for this long whatever the count.
   */
  fail(permit: Permit, cause: unknown, openFor: number): boolean {
    if (!this.#isValid(permit)) return false;
    this.counter.record(true);
    if (!openFor && this.openUntil === undefined && !this.counter.isOverLimit()) return false;
    this.open(openFor || this.#resetTimeout(), cause);
    return true;
  }

  open(ms: number, cause: unknown): void {
    this.#voidPermits();
    this.openUntil = this.#clock.now() + ms;
    this.cause = cause;
    this.#timesOpened++;
  }

  reset(): void {
    if (this.openUntil !== undefined) this.#voidPermits();
    this.#close();
  }

  #close(): void {
    const { failureRate, failureThreshold } = this.#settings;
    this.counter = failureRate ? countInWindow(failureRate, this.#clock) : countConsecutive(failureThreshold);
    this.openUntil = this.cause = undefined;
    this.#timesOpened = 0;
  }

  #voidPermits(): void {
    this.#shared = { expires: Infinity };
    this.#probes.clear();
    this.#probesPassed = 0;
  }

  #isValid(permit: Permit): boolean {
    return permit === this.#shared || (this.#probes.has(permit) && this.#clock.now() < permit.expires);
  }

  #resetTimeout(): number {
    const { resetTimeout } = this.#settings;
    const ms = typeof resetTimeout === 'function' ? resetTimeout(this.#timesOpened + 1) : resetTimeout;
    checkNumber('CircuitBreaker', 'the result of resetTimeout', ms, 0);
    return ms;
  }
}
