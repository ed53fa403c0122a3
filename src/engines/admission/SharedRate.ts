import { defer, Subscription } from 'rxjs';
import { refuse } from '../../util/check';
import type { Call } from './Call';
import type { CeilingSettings } from './Ceilings';
import type { Gate } from './Gate';

/** Less than any cost. */
const NO_PERMIT = -1;

/**
 * Gets a gate's permits from a store, one at a time, for the call at its head. A permit belongs to the gate, so if that
 * call leaves the next can use it. It is good only for the time that it was booked for.
 *
 * ```text
 * the head could go ──▶ ask ──▶ wait as told ──▶ take the permit
 *                        ▲           │
 *                        └───────────┘ it was a pause, or the head now costs more
 * ```
 */
export class SharedRate<C extends Call = Call> {
  /** The end of the wait that the store last gave. */
  protected readyAt = -Infinity;
  protected asking: Subscription | undefined;
  /** When the calls that now wait were first told of a pause. */
  protected pausedAt: number | undefined;
  /** The cost that has been booked for `readyAt`. */
  #permit = NO_PERMIT;
  /** Whether nothing but the store holds the head back, now or by `readyAt`. */
  #isWanted = false;

  /** @param waiting - Gives the calls that fail if the store does. */
  constructor(
    protected readonly gate: Gate,
    protected readonly settings: CeilingSettings,
    private readonly waiting: () => C[],
  ) {}

  /** Whether the head may start, given that it could otherwise. If not, the store is asked where that is due. */
  take(cost: number): boolean {
    const now = this.#dropUnused();
    this.#isWanted = true;
    if (this.asking || now < this.readyAt) return false;
    const isBooked = cost <= this.#permit;
    this.#permit = NO_PERMIT;
    if (!isBooked) this.#ask(cost);
    return isBooked;
  }

  /**
   * Gives the time from which `take` has work. The gate must call it after every change, since it also stops asking for
   * a permit that no call could use.
   * @param opensAt - When the head could otherwise start, or `Infinity` if there is none.
   */
  plan(opensAt: number): number {
    this.#isWanted = opensAt <= Math.max(this.#dropUnused(), this.readyAt);
    if (!this.#isWanted) {
      this.#stopAsking();
      this.pausedAt = undefined;
    }
    return this.asking ? Infinity : Math.max(opensAt, this.readyAt);
  }

  /** Waits for the end of a pause. It is at least a ms away, so that a store is never asked in a loop. */
  protected onPause(wait: number, now: number): void {
    this.readyAt = now + Math.max(1, wait);
  }

  /** All leave their queue first, or one that is retried at once could start another that is about to be ended. */
  protected endAll(end: (call: C) => void): void {
    const calls = this.waiting();
    for (const call of calls) call.leaveQueue();
    for (const call of calls) call.resume(() => end(call));
  }

  /** Drops a permit whose time has passed with no call ready for it, and gives the time now. */
  #dropUnused(): number {
    const now = this.gate.now();
    if (!this.#isWanted && now > this.readyAt) this.#permit = NO_PERMIT;
    return now;
  }

  #ask(cost: number): void {
    const { name, store, rates } = this.settings;
    const asking = (this.asking = new Subscription());
    const end = (hear: () => void): void => {
      if (asking.closed) return;
      this.#stopAsking();
      try {
        hear();
      } catch (cause) {
        this.#fail(cause);
      }
      this.gate.update();
    };
    const onAnswer = (answer?: { wait: number; isPaused?: boolean }): void =>
      end(() => {
        const wait = answer?.wait as number;
        if (!Number.isFinite(wait) || wait < 0) refuse(name, 'the wait from store.reserve', '0 or more ms', wait);
        const now = this.gate.now();
        if (answer!.isPaused) return this.onPause(wait, now);
        this.pausedAt = undefined;
        this.readyAt = now + wait;
        this.#permit = cost;
      });
    asking.add(
      defer(() => store!.reserve(rates, cost)).subscribe({
        next: onAnswer,
        complete: onAnswer,
        error: (cause) => end(() => this.#fail(cause)),
      }),
    );
  }

  #stopAsking(): void {
    this.asking?.unsubscribe();
    this.asking = undefined;
  }

  #fail(cause: unknown): void {
    const why = (cause as Error | undefined)?.message;
    const error = new Error(`The store of this ${this.settings.name} failed${why ? `: ${why}` : ''}`, { cause });
    error.name = 'LimitStoreError';
    this.endAll((call) => call.subscriber.error(error));
  }
}
