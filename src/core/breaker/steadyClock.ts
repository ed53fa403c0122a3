import { asyncScheduler, type TimestampProvider } from 'rxjs';

/** Gives the time in ms. A caller whose timer has fired passes the time that it was set for, which has surely come. */
export type Clock = (atLeast?: number) => number;

/** A clock that starts at 0 and follows a scheduler's, but does not go back when that is set back. */
export function steadyClock(scheduler: TimestampProvider): Clock {
  let time = 0;
  let lastReading: number | undefined;
  let lastUptime = 0;

  return (atLeast = 0) => {
    const reading = scheduler.now();
    // The default scheduler reads the wall clock. When that has been set back, uptime tells what time has passed.
    const uptime = scheduler === asyncScheduler ? performance.now() : 0;
    const step = reading - (lastReading ?? reading);
    time = Math.max(atLeast, time + (step < 0 ? Math.floor(uptime - lastUptime) : step));
    lastReading = reading;
    lastUptime = uptime;
    return time;
  };
}
