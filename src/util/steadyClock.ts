import type { TimestampProvider } from 'rxjs';

/** Gives the time in ms. A caller whose timer has fired passes the time that it was set for, which has surely come. */
export type Clock = (atLeast?: number) => number;

/** Two clocks that differ by no more than this agree. It is wide, because tests often fake only one of them. */
const TOLERANCE = 1000;

/** A clock that follows a scheduler's, but loses no time when that is set back. */
export function steadyClock(scheduler: TimestampProvider): Clock {
  let time = 0;
  let lastReading: number | undefined;
  let lastUptime = performance.now();

  return (atLeast = 0) => {
    const reading = scheduler.now();
    // Most readings repeat the last, and the other two clocks are dear.
    if (reading === lastReading && atLeast <= time) return time;
    const uptime = performance.now();
    const step = reading - (lastReading ?? reading);
    // If the scheduler reads the wall clock, uptime tells what time has really passed.
    const realStep = Math.abs(reading - Date.now()) > TOLERANCE ? 0 : Math.floor(uptime - lastUptime);
    time = Math.max(atLeast, time + (step < 0 || realStep > step + TOLERANCE ? realStep : step));
    lastReading = reading;
    lastUptime = uptime;
    return time;
  };
}
