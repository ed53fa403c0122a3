import { answerOf } from '../../util/callbacks';
import { checkNumber } from '../../util/check';
import { countConsecutive, countInWindow, type FailureCounter, type FailureRate } from './failureCounters';
import type { Clock } from '../../util/steadyClock';

export type CircuitState = 'closed' | 'open' | 'half-open';

export interface CircuitSettings {
  readonly failureThreshold: number;
  readonly failureRate: FailureRate | undefined;
  readonly resetTimeout: number | ((timesOpenedInARow: number) => number);
  readonly halfOpenProbes: number;
  readonly probeTimeout: number;
}

/** The right to give a verdict. It is known by identity. */
export type Permit = object;

/**
 * A breaker's state machine. It sets no timer and tells no one: half-open is simply open with its time run out.
 * A verdict whose permit is no longer valid changes nothing.
 */
export interface Circuit {
  state(): CircuitState;
  retryAfter(): number;
  cause(): unknown;
  failures(): number;
  /** Unless it is closed, the time from which a permit is free. */
  nextVacancy(): number;
  acquire(): Permit | undefined;
  release(permit: Permit): void;
  /** Gives the permit with which a stream that goes on may still report a failure. */
  succeed(permit: Permit): Permit;
  /** Gives true if the failure opened it. An `openFor` above 0 opens it for that long, whatever the count. */
  fail(permit: Permit, error: unknown, openFor: number): boolean;
  open(ms: number): void;
  reset(): void;
}

export function createCircuit(
  { failureThreshold, failureRate, resetTimeout, halfOpenProbes, probeTimeout }: CircuitSettings,
  now: Clock,
): Circuit {
  /** The permit that all calls but probes share. Replacing it voids the verdicts of those still running. */
  let shared: Permit = {};
  /** The permits of running probes, oldest first, and when each lapses. */
  const probes = new Map<Permit, number>();
  let probesPassed = 0;
  /** The times opened in a row, so 0 means closed. */
  let timesOpened: number;
  let openUntil: number;
  let cause: unknown;
  let counter: FailureCounter;

  const retryAfter = (): number => (timesOpened ? Math.max(0, openUntil - now()) : 0);
  const isValid = (permit: Permit): boolean => permit === shared || now() < (probes.get(permit) ?? 0);
  const release = (permit: Permit): boolean => probes.delete(permit);

  const nextVacancy = (): number => {
    const [oldestLapses] = probes.values();
    return probes.size + probesPassed < halfOpenProbes ? openUntil : oldestLapses!;
  };

  const voidPermits = (): void => {
    shared = {};
    probes.clear();
    probesPassed = 0;
  };

  const open = (ms: number, error?: unknown): void => {
    voidPermits();
    timesOpened++;
    openUntil = now() + ms;
    cause = error;
  };

  const close = (): void => {
    counter = failureRate ? countInWindow(failureRate, now) : countConsecutive(failureThreshold);
    timesOpened = 0;
    cause = undefined;
  };

  close();
  return {
    state: () => (!timesOpened ? 'closed' : retryAfter() ? 'open' : 'half-open'),
    retryAfter,
    cause: () => cause,
    failures: () => counter.failures(),
    nextVacancy,
    release,
    open,
    acquire: () => {
      if (!timesOpened) return shared;
      for (const probe of probes.keys()) if (!isValid(probe)) release(probe);
      if (now() < nextVacancy()) return undefined;
      const probe = {};
      probes.set(probe, now() + probeTimeout);
      return probe;
    },
    succeed: (permit) => {
      if (!isValid(permit)) return permit;
      if (permit === shared) {
        counter.record(false);
      } else {
        release(permit);
        if (++probesPassed === halfOpenProbes) close();
      }
      return shared;
    },
    fail: (permit, error, openFor) => {
      if (!isValid(permit)) return false;
      const isOverLimit = counter.record(true);
      if (!isOverLimit && !timesOpened && !openFor) return false;
      const ms = openFor || (typeof resetTimeout === 'function' ? resetTimeout(timesOpened + 1) : resetTimeout);
      checkNumber('CircuitBreaker', 'the result of resetTimeout', answerOf('CircuitBreaker', 'resetTimeout', ms), 0);
      open(ms, error);
      return true;
    },
    reset: () => {
      if (timesOpened) voidPermits();
      close();
    },
  };
}
