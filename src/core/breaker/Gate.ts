import type { SchedulerLike, Subscriber, Subscription } from 'rxjs';
import { retryAfterOf } from '../../errors/retryAfterOf';
import { LinkedList, type Linked } from '../LinkedList';
import { runDetached } from '../subscribers';
import { wait } from '../wait';
import { Circuit, type CircuitSettings, type CircuitState, type Permit } from './Circuit';
import { SteadyClock } from './SteadyClock';

const LONGEST_RETRY_AFTER = 300_000;

export interface GateSettings extends CircuitSettings {
  readonly isFailure: (error: unknown) => boolean;
  readonly openOnRetryAfter: boolean;
  readonly scheduler: SchedulerLike;
}

export interface Waiter extends Linked<Waiter> {
  admit(permit: Permit): void;
}

/**
 * Joins a `Circuit` to those who depend on it: it tells watchers of changes, admits waiting calls in order, and holds
 * a timer only while there is one of either. Whoever changes the circuit or the waiters calls `update` afterwards.
 */
export class Gate {
  readonly circuit: Circuit;
  readonly waiters = new LinkedList<Waiter>();
  readonly #settings: GateSettings;
  readonly #clock: SteadyClock;
  readonly #watchers = new Set<Subscriber<CircuitState>>();
  /** Notifications wait here, so that a change made by one watcher reaches the others in order. */
  #notices: (() => void)[] = [];
  #announced: CircuitState = 'closed';
  #isUpdating = false;
  #timer: Subscription | undefined;
  #timerDue = Infinity;

  constructor(settings: GateSettings) {
    this.#settings = settings;
    this.#clock = new SteadyClock(settings.scheduler);
    this.circuit = new Circuit(settings, this.#clock);
  }

  /** A newcomer passes those who wait only if the circuit is closed and it would otherwise be refused. */
  acquire(canWait: boolean): Permit | undefined {
    this.update();
    return this.waiters.head && (canWait || this.circuit.state !== 'closed') ? undefined : this.circuit.acquire();
  }

  /** Records an error as a failure if it is one. It throws what users' callbacks throw. */
  judge(permit: Permit, error: unknown): void {
    const { isFailure, openOnRetryAfter, scheduler } = this.#settings;
    if (!isFailure(error)) return;
    const openFor = openOnRetryAfter ? Math.min(retryAfterOf(error, scheduler.now()), LONGEST_RETRY_AFTER) : 0;
    // Said here, because a short open time can be over before `update` looks.
    if (this.circuit.fail(permit, error, openFor)) this.#announce('open');
  }

  watch(watcher: Subscriber<CircuitState>): void {
    this.#announce(this.circuit.state);
    const current = this.#announced;
    this.#notices.push(() => watcher.next(current));
    this.#watchers.add(watcher);
    watcher.add(() => {
      this.#watchers.delete(watcher);
      this.setTimer();
    });
    this.update();
  }

  /** A call from inside a notification leaves its work to the loop that is running, so the stack stays flat. */
  update(): void {
    this.#announce(this.circuit.state);
    if (this.#isUpdating) return;
    this.#isUpdating = true;
    while (this.#notify() || this.#admitNext());
    this.#isUpdating = false;
    this.setTimer();
  }

  /**
   * Takes the place of `update` after a cancellation, so that the next waiter comes in through the scheduler. Calls are
   * often cancelled together, and each would otherwise start the next just before that too is cancelled.
   */
  setTimer(): void {
    let due = Infinity;
    if (this.#announced !== 'open') {
      if (this.waiters.head) due = this.circuit.nextVacancy;
    } else if (this.waiters.head || this.#watchers.size) {
      due = this.circuit.openUntil!;
    }
    if (due === this.#timerDue) return;
    this.#timerDue = due;
    this.#timer?.unsubscribe();
    this.#timer = wait(this.#settings.scheduler, Math.max(0, due - this.#clock.now()), () => {
      this.#timerDue = Infinity;
      this.#clock.reach(due);
      this.update();
    });
  }

  #announce(state: CircuitState): void {
    if (state === this.#announced) return;
    this.#announced = state;
    for (const watcher of this.#watchers) this.#notices.push(() => watcher.next(state));
  }

  #notify(): boolean {
    const notices = this.#notices;
    if (!notices.length) return false;
    this.#notices = [];
    notices.forEach(runDetached);
    return true;
  }

  #admitNext(): boolean {
    const waiter = this.waiters.head;
    const permit = waiter && this.circuit.acquire();
    if (!permit) return false;
    this.waiters.remove(waiter);
    runDetached(() => waiter.admit(permit));
    return true;
  }
}
