import type { SchedulerLike, Subscription } from 'rxjs';
import { captureContext, findAsyncHooks, type AsyncHooks, type Context } from '../../util/captureContext';
import { steadyClock, type Clock } from '../../util/steadyClock';
import { wait } from '../../util/wait';

/**
 * What breaker, limiter and pacer have in common: a loop that serves waiting calls, and one timer to run it again.
 * Whoever changes what a gate depends on calls `update` or `updateSoon` afterwards.
 */
export abstract class Gate {
  readonly now: Clock;
  readonly scheduler: SchedulerLike;
  #hooks: AsyncHooks | undefined;
  #tickets = 0;
  #isUpdating = false;
  #timer: Subscription | undefined;
  #timerDue = Infinity;
  #isTimerAwaited = true;

  constructor(scheduler: SchedulerLike) {
    this.scheduler = scheduler;
    this.now = steadyClock(scheduler);
  }

  /** Does one thing that is due, such as letting the head in. It gives false if nothing is. */
  protected abstract step(): boolean;

  /** The time from which `step` has work, or `Infinity` if time alone will bring none. */
  protected abstract nextStepAt(): number;

  /** Whether a call depends on the timer. One that serves only a watcher must not keep a process alive. */
  protected get isAwaited(): boolean {
    return true;
  }

  protected get hasTimer(): boolean {
    return this.#timerDue < Infinity;
  }

  protected get isUpdating(): boolean {
    return this.#isUpdating;
  }

  protected isDue(now: number): boolean {
    return this.#timerDue <= now;
  }

  /** It keeps the platform's hooks, since looking them up costs more than using them. */
  captureContext(): Context {
    return captureContext((this.#hooks ??= findAsyncHooks()));
  }

  nextTicket(): number {
    return this.#tickets++;
  }

  /** A call from inside a step leaves its work to the loop that is running, so the stack stays flat. */
  update(): void {
    if (this.#isUpdating) return;
    this.#isUpdating = true;
    while (this.step());
    this.#isUpdating = false;
    this.updateSoon();
  }

  /**
   * Takes the place of `update` after a cancellation, so that the next call comes in through the scheduler. Calls are
   * often cancelled together, and each would otherwise start the next just before that too is cancelled.
   */
  updateSoon(): void {
    if (this.#isUpdating) return;
    const due = this.nextStepAt();
    if (due === this.#timerDue && (due === Infinity || this.isAwaited === this.#isTimerAwaited)) return;
    this.#timerDue = due;
    this.#isTimerAwaited = this.isAwaited;
    this.#timer?.unsubscribe();
    if (due === Infinity) return;
    const onTime = (): void => {
      this.#timerDue = Infinity;
      this.now(due);
      this.update();
    };
    this.#timer = wait(this.scheduler, Math.max(0, Math.ceil(due - this.now())), onTime, this.isAwaited);
  }
}
