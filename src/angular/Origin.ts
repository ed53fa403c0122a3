import { NgZone } from '@angular/core';
import { asyncScheduler, type SchedulerAction, type SchedulerLike } from 'rxjs';
import { Pacer, type PacerOptions } from 'rxjs-steady';
import { checkedAs, isOptions, refuse } from './check';
import { Deadlines } from './Deadlines';

/** An origin's pacer, and what its options mean for each request. */
export interface Origin {
  readonly pacer: Pacer;
  readonly deadlines: Deadlines;
  /** Whether the options have a test of errors, which may know those of a later interceptor. */
  readonly judgesEveryError: boolean;
}

export function makeOrigin(options: PacerOptions | undefined = {}, defaultPatience: number, zone: NgZone): Origin {
  if (!isOptions(options)) refuse('steadyInterceptor', "an origin's options", 'an object', options);
  const { patience = defaultPatience, maxWait = 0, isFailure, isRefusal } = options;
  const { scheduler = schedulerFor(zone, () => pacer.snapshot().queued > 0) } = options;
  const pacer: Pacer = checkedAs('steadyInterceptor', () => new Pacer({ ...options, patience, scheduler }));
  const deadlines = new Deadlines(patience + maxWait, scheduler);
  return { pacer, deadlines, judgesEveryError: !!(isFailure ?? isRefusal) };
}

/**
 * With zone.js, a timer in Angular's zone keeps the application from being stable, and so holds up hydration or a
 * server's render. A timer that no call waits on is set outside it. Its work runs inside, so that a change is shown.
 */
function schedulerFor(zone: NgZone, isAwaited: () => boolean): SchedulerLike {
  return {
    now: () => asyncScheduler.now(),
    schedule<T>(work: Work<T>, delay?: number, state?: T) {
      if (!NgZone.isInAngularZone() || isAwaited()) return asyncScheduler.schedule(work, delay, state);
      const workInside: Work<T> = function (state) {
        zone.run(() => work.call(this, state));
      };
      return zone.runOutsideAngular(() => asyncScheduler.schedule(workInside, delay, state));
    },
  };
}

type Work<T> = (this: SchedulerAction<T>, state?: T) => void;
