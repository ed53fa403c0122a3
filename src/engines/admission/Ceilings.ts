import { QueueOverflowError } from '../../errors/QueueOverflowError';
import { refuse } from '../../util/check';
import type { Clock } from '../../util/steadyClock';
import type { LimitStore } from './LimitStore';
import { RateWindow, type Rate } from './RateWindow';

export interface CeilingSettings {
  /** The public class, for messages. */
  readonly name: string;
  readonly rates: readonly Rate[];
  readonly concurrency: number;
  readonly maxQueued: number;
  /** If there is one, it keeps the rates, and the gate asks it through a `SharedRate`. */
  readonly store: LimitStore | undefined;
}

/** The limits that the user knows of. A limiter has nothing else, and a pacer never exceeds them. */
export class Ceilings {
  running = 0;
  readonly #settings: CeilingSettings;
  readonly #windows: RateWindow[];
  readonly #now: Clock;

  constructor(settings: CeilingSettings, now: Clock) {
    this.#settings = settings;
    this.#windows = settings.store ? [] : settings.rates.map((rate) => new RateWindow(rate));
    this.#now = now;
  }

  get isFull(): boolean {
    return this.running >= this.#settings.concurrency;
  }

  checkCost(fn: string, cost: number): void {
    for (const { limit } of this.#settings.rates) {
      if (cost > limit)
        refuse(fn, 'cost', `at most ${limit}, the limit of a rate, or it could never start`, cost, RangeError);
    }
  }

  /** The time from which a call may start, or `Infinity` if another must end first. */
  opensAt(cost: number): number {
    if (this.isFull) return Infinity;
    let time = -Infinity;
    for (const window of this.#windows) time = Math.max(time, window.opensAt(cost));
    return time;
  }

  /** It reads the clock only where a rate needs it. */
  isOpen(cost: number): boolean {
    const time = this.opensAt(cost);
    return Number.isFinite(time) ? time <= this.#now() : time < 0;
  }

  start(cost: number): void {
    this.running++;
    for (const window of this.#windows) window.spend(cost, this.#now());
  }

  /** The call that has just started has sent nothing, and so counts against no rate. */
  refund(cost: number): void {
    for (const window of this.#windows) window.refund(cost);
  }

  end(): void {
    this.running--;
  }

  /** The error for a newcomer, if so many wait that it may not. */
  overflowAt(queued: number): QueueOverflowError | undefined {
    const { name, maxQueued } = this.#settings;
    if (queued < maxQueued) return undefined;
    return new QueueOverflowError(maxQueued, `This ${name} lets no more than maxQueued (${maxQueued}) calls wait.`);
  }
}
