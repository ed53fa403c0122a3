import type { Lesson } from '../Pause';
import type { Cycle } from './Cycles';
import { Quota } from './Quota';

/** A pause is the rest of a window if it took this share of the time, and at least so many calls came before it. */
const WINDOW = { pausedShare: 0.25, calls: 3 };
/** In a batch of no more windows than this, an even rate would lose too much time in the last. */
const FEW_WINDOWS = 5;
/** A window of this size can afford to end in a refusal or two every time. */
const LARGE = 70;
/** Above this size, it is no chance that two windows are alike, and a refusal can be foretold well enough to time it. */
const TELLING_SIZE = 8;
/** A size that differs from the last by more than this share is another limit. */
const SAME_LIMIT = 0.25;
/** A pause under this share of a period is a stumble. Each adds a step of slack, up to the most. */
const STUMBLE = { share: 1 / 8, slack: 0.03, mostSlack: 0.15 };

/** Finds out whether a server counts calls in windows, and whether to use each up at once. */
export class Windows {
  /** Whether two windows in a row have had the same size, which nothing else explains. */
  areCertain = false;
  #pauses = 0;
  /** The share of a period to wait beyond its end. */
  #slack = 0;
  #last: Quota | undefined;

  /** Gives the quota that a pause has shown, if it is worth holding to. */
  learn({ probe, length, isLong, isStated }: Lesson, sinceResuming: Cycle): Quota | undefined {
    const size = sinceResuming.accepted - 1; // The probe belongs to the next window.
    const period = probe.at - sinceResuming.startedAt;
    const isEarly = this.#pauses++ < FEW_WINDOWS;
    if (!isLong || length < period * WINDOW.pausedShare || size < WINDOW.calls) return undefined;

    const last = this.#last;
    this.areCertain ||= size === last?.size && size > TELLING_SIZE;
    if (!last || Math.abs(size - last.size) > size * SAME_LIMIT) this.#slack = 0;
    // The slack is in the period that was measured, and must not add up.
    const truePeriod = last && this.#slack ? Math.min(period, last.period) : period;
    this.#last = new Quota(size, truePeriod, this.#slack, isStated && size > TELLING_SIZE);
    // A stated wait may hide a bucket that refills long before it is over, and only an even rate can tell.
    return isEarly || (size >= LARGE && !isStated) ? this.#last : undefined;
  }

  /**
   * Whether a pause was only a stumble, after which the window goes on. A sliding window gives each call's place back
   * one period later, so calls that are a little quicker than in the last window stumble, unless there is slack.
   */
  forgives({ size, period }: Quota, { length }: Lesson): boolean {
    if (size < LARGE || length >= period * STUMBLE.share || this.#slack >= STUMBLE.mostSlack) return false;
    this.#slack += STUMBLE.slack;
    return true;
  }
}
