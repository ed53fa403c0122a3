import { asyncScheduler, type TimestampProvider } from 'rxjs';

export interface Clock {
  now(): number;
}

/** Ms since its first reading. It follows a scheduler's clock, but never goes back when that is set back. */
export class SteadyClock implements Clock {
  readonly #scheduler: TimestampProvider;
  #time = 0;
  #lastReading: number | undefined;
  #lastUptime = 0;

  constructor(scheduler: TimestampProvider) {
    this.#scheduler = scheduler;
  }

  now(): number {
    const reading = this.#scheduler.now();
    // The default scheduler reads the wall clock. When that has been set back, uptime tells what time has passed.
    const uptime = this.#scheduler === asyncScheduler ? performance.now() : 0;
    const step = reading - (this.#lastReading ?? reading);
    this.#time += step < 0 ? Math.floor(uptime - this.#lastUptime) : step;
    this.#lastReading = reading;
    this.#lastUptime = uptime;
    return this.#time;
  }

  /** A timer that has fired proves that its time has come, whatever the scheduler's clock says. */
  reach(time: number): void {
    this.#time = Math.max(this.now(), time);
  }
}
