import { fixedWindows, type Server } from '../gauntlet/servers';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;

/** Whole seconds, rounded up, as most servers state a time. */
export const seconds = (ms: number): number => Math.ceil(ms / SECOND);

/** Windows that follow the server's clock. The batch begins `phase` of the way into one. */
export const clockWindows = (limit: number, length: number, phase: number): Server =>
  fixedWindows(() => limit, length, phase * length);

/** Each window is opened by the first request after the last one has ended. */
export function openedWindows(limit: number, length: number): Server {
  let end = 0;
  let taken = 0;
  return {
    wait: (time) => (time < end && taken >= limit ? end - time : 0),
    take(time) {
      if (time >= end) [end, taken] = [time + length, 0];
      taken++;
    },
    quota: (time) =>
      time < end
        ? { limit, remaining: limit - taken, resetIn: end - time }
        : { limit, remaining: limit, resetIn: length },
  };
}
