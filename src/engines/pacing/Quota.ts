import type { AnnouncedQuota } from '../../failures/waits/readQuotas';
import type { Send, Traffic } from './Traffic';

/** Servers round a reset up to whole seconds, so two that are this many ms apart may be the same one. */
const ROUNDING = 1000;
const BRIEF = 8;

/** A quota that successes announce: how many more calls the server will take until it is reset. */
export class Quota {
  resetAt = -Infinity;
  #remaining = 0;
  /** The most that has ever remained. That many are taken to be there again after a reset. */
  #size = 0;
  /** The attempt whose answer said what remains, and when it came. */
  #serial = 0;
  #heardAt = -Infinity;

  /** The longest time to a reset that has been announced. */
  #period = 0;
  #firstResetAt = Infinity;

  /** If the server has said that none remain, the time of the reset. */
  spentUntil(traffic: Traffic): number {
    return this.#remaining || this.#isBrief(traffic) ? -Infinity : this.resetAt;
  }

  /** One counter never gives the same count twice before its reset, so an answer that does comes from another. */
  hasCounted({ remaining }: AnnouncedQuota, now: number): boolean {
    return now < this.resetAt && (remaining === this.#remaining || remaining === this.#size - 1);
  }

  #isBrief({ latency, lastSentAt }: Traffic): boolean {
    return lastSentAt >= this.#firstResetAt && this.#period < BRIEF * latency;
  }

  /** Answers to calls that ran together come in any order, and the one with the least left is the newest. */
  hear({ remaining, resetIn }: AnnouncedQuota, send: Send, now: number): void {
    const resetAt = now + resetIn;
    const isLower = remaining < this.#remaining;
    this.#size = Math.max(this.#size, remaining + 1);
    this.#period = Math.max(this.#period, resetIn);
    if (!remaining) this.#firstResetAt = Math.min(this.#firstResetAt, resetAt);
    if (!isLower && send.at < this.#heardAt && now < this.resetAt) return;
    const isSameReset = isLower && now < this.resetAt && resetAt < this.resetAt + ROUNDING;
    this.resetAt = isSameReset ? Math.min(resetAt, this.resetAt) : resetAt;
    this.#remaining = remaining;
    this.#serial = send.serial;
    this.#heardAt = now;
  }

  /** While the calls in flight may use up what remains, the next waits for an answer that says more. */
  opensAt(traffic: Traffic): number {
    const { inFlight, sent, lastSentAt, hangsAfter } = traffic;
    if (this.#isBrief(traffic)) return lastSentAt + (1.05 * this.#period) / this.#size;
    if (!this.#remaining && lastSentAt < this.resetAt) return this.resetAt;
    const unheard = inFlight && Math.max(inFlight, sent - this.#serial - 1);
    if (unheard < this.#remaining) return -Infinity;
    return Math.min(lastSentAt + hangsAfter, inFlight < this.#size ? this.resetAt : Infinity);
  }
}
