import { Cycle } from '../../src/engines/pacing/pace/Cycles';
import type { Lesson } from '../../src/engines/pacing/Pause';
import { Traffic, type Send } from '../../src/engines/pacing/Traffic';

export function repeat<T>(times: number, work: (index: number) => T): T[] {
  return Array.from({ length: times }, (_, index) => work(index));
}

export const trafficWith = (fields: Partial<Traffic> = {}): Traffic => Object.assign(new Traffic(), fields);

export const sendWith = (fields: Partial<Send> = {}): Send => ({ serial: 0, at: 0, beside: 0, ...fields });

/** A cycle that began with the first call of all. */
export const cycleOf = (accepted: number, startedAt = 0): Cycle =>
  new Cycle(trafficWith({ sent: accepted }), startedAt, 0);

/** By default, a long pause that began with a plain refusal and no stated wait. */
export function lessonWith(fields: Partial<Lesson> = {}): Lesson {
  const flags = { isLong: true, isStated: false, isVague: false };
  return { cause: sendWith(), probe: sendWith(), length: 900, ...flags, ...fields };
}
