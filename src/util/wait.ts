import { Subscription, type SchedulerLike } from 'rxjs';

/** A real timer that is given more than this fires at once. */
export const LONGEST_TIMER = 0x7fffffff;

/**
 * Calls `work` after `ms`, however long that is. `Infinity` sets no timer.
 * @param keepsAlive - Whether the timer keeps a process from ending.
 */
export function wait(scheduler: SchedulerLike, ms: number, work: () => void, keepsAlive = true): Subscription {
  if (ms === Infinity) return new Subscription();
  const due = scheduler.now() + ms;
  let left = ms;
  const nextStep = (): number => {
    const step = Math.min(left, LONGEST_TIMER);
    left -= step;
    return step;
  };
  let mayBeEarly = true;

  const adopt = (action: Subscription): Subscription => (keepsAlive ? action : unref(action));

  return adopt(
    scheduler.schedule(function () {
      if (left > 0) {
        adopt(this.schedule(undefined, nextStep()));
      } else if (mayBeEarly && due - scheduler.now() === 1) {
        // A real timer can fire a millisecond before the clock agrees, and a server's minimum wait is exact.
        mayBeEarly = false;
        this.schedule(undefined, 1);
      } else {
        work();
      }
    }, nextStep()),
  );
}

/** RxJS keeps the platform's timer in an action's `id`. In Deno that is a number, and in a browser nothing is needed. */
function unref(action: Subscription): Subscription {
  const { id } = action as { id?: { unref?(): void } };
  if (typeof id === 'number') (globalThis as { Deno?: { unrefTimer(id: number): void } }).Deno?.unrefTimer(id);
  else id?.unref?.();
  return action;
}
