import { seededRandom } from 'rxjs-steady/testing';
import { FAULT_NAMES, type Fault } from './faults.mts';

/** The share of attempts that meet a fault. */
const FAULT_RATE = 0.06;
/** The most faults that one input meets. */
const MOST_FAULTS = 3;

/**
 * The fault that an attempt meets, if any. It depends on nothing but the arguments, so the timing of a run does not
 * change it. The first inputs meet one kind each, so that even the smallest run has them all.
 */
export function faultFor(seed: number, id: number, attempt: number): Fault | undefined {
  if (attempt === 0 && id < FAULT_NAMES.length) return FAULT_NAMES[id];
  if (attempt >= MOST_FAULTS) return undefined;
  const random = seededRandom(seed + id * MOST_FAULTS + attempt);
  return random() < FAULT_RATE ? FAULT_NAMES[Math.floor(random() * FAULT_NAMES.length)] : undefined;
}

/** Whether the first request for this input takes the server down. */
export const startsOutage = (id: number): boolean => id % 1000 === 50;
