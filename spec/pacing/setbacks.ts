import { httpError } from 'rxjs-steady/testing';
import { readSetback } from '../../src/engines/pacing/Setback';
import { readFailure } from '../../src/failures/readFailure';

export { HOUR, MINUTE, SECOND } from '../../marble-tests/Stage';

/** What the pacer makes of an error, with no jitter unless `chance` asks for it. */
export function setbackOf(error: Error, chance = 0) {
  const settings = { isFailure: undefined, isRefusal: undefined, retryAfter: undefined, random: () => chance };
  return readSetback({ error, failure: readFailure(error, 0) }, true, false, settings);
}

/** @param retryAfter - In seconds. */
export const got = (status: number, retryAfter?: number, chance?: number) =>
  setbackOf(httpError(status, { retryAfter }), chance);

/** Sends an attempt on a lane, or on its traffic alone. */
export function sendOn(lane, at: number) {
  const send = { serial: (lane.traffic ?? lane).sent, at };
  lane.send(send);
  return send;
}

export const times = (count: number, work: (index: number) => unknown) =>
  Array.from({ length: count }, (_, index) => work(index));

/** Repeats some work until a condition holds. */
export function until(isDone: () => boolean, work: () => unknown) {
  for (let round = 0; !isDone(); round++, work()) if (round > 1000) throw new Error(`Never came true: ${isDone}`);
}
