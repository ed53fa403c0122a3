import { Subscription, type SchedulerLike } from 'rxjs';

/** A real timer that is given more than this fires at once. */
export const LONGEST_TIMER = 0x7fffffff;

/** Calls `work` after `ms`, however long that is. `Infinity` sets no timer. */
export function wait(scheduler: SchedulerLike, ms: number, work: () => void): Subscription {
  if (ms === Infinity) return new Subscription();
  const due = scheduler.now() + ms;
  let left = ms;
  const nextStep = (): number => {
    const step = Math.min(left, LONGEST_TIMER);
    left -= step;
    return step;
  };
  let mayBeEarly = true;

  return scheduler.schedule(function () {
    if (left > 0) {
      this.schedule(undefined, nextStep());
    } else if (mayBeEarly && due - scheduler.now() === 1) {
      // A real timer can fire a millisecond before the clock agrees, and a server's minimum wait is exact.
      mayBeEarly = false;
      this.schedule(undefined, 1);
    } else {
      work();
    }
  }, nextStep());
}
