import { LinkedList, type Linked } from '../../util/LinkedList';

/** A known limit: no span of `interval` ms has starts that cost more than `limit`. */
export interface Rate {
  readonly limit: number;
  /** In ms. */
  readonly interval: number;
}

/** What the calls that started in one millisecond cost. */
interface Starts extends Linked<Starts> {
  readonly time: number;
  cost: number;
}

/** A share of the limit that absorbs rounding, so that ten costs of 0.1 fit a limit of 1. */
const ROUNDING = 1e-12;

/** Holds a rate exactly, by remembering the starts of the last interval. */
export class RateWindow {
  readonly #starts = new LinkedList<Starts>();
  #spent = 0;
  /** The last answer. A dear call at the head is asked about whenever another comes or leaves. */
  #knownCost: number | undefined;
  #knownTime = 0;

  constructor(readonly rate: Rate) {}

  /** The time from which a call of this cost fits. */
  opensAt(cost: number): number {
    if (cost === this.#knownCost) return this.#knownTime;
    const { limit, interval } = this.rate;
    let excess = this.#spent + cost - limit;
    let time = -Infinity;
    for (let starts = this.#starts.head; starts && excess > limit * ROUNDING; starts = starts.next) {
      excess -= starts.cost;
      time = starts.time + interval;
    }
    this.#knownCost = cost;
    this.#knownTime = time;
    return time;
  }

  spend(cost: number, now: number): void {
    const list = this.#starts;
    this.#knownCost = undefined;
    while (list.head && list.head.time + this.rate.interval <= now) {
      this.#spent -= list.head.cost;
      list.remove(list.head);
    }
    this.#spent = list.head ? this.#spent + cost : cost;
    if (list.tail?.time === now) list.tail.cost += cost;
    else list.push({ time: now, cost, previous: undefined, next: undefined });
  }

  /** Takes back what has just been spent. */
  refund(cost: number): void {
    this.#knownCost = undefined;
    this.#spent -= cost;
    this.#starts.tail!.cost -= cost;
  }
}
