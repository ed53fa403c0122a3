import type { Setback } from '../Setback';
import type { Traffic } from '../Traffic';

/** The gap between probes, as a share of the time paused so far. It bounds how late the server's return is seen. */
const GAP_SHARE = 0.4;
/** In ms. A probe may prolong a block, so where the pause may be one, the gaps grow until a block can run out. */
const GAP = { shortest: 20, longest: 3000, longestInBlock: 30_000 };
/** Bare 503s are far more often an outage than a block, until they have lasted this many ms. */
const BLOCK_AFTER = 65_000;
/** The gaps begin at half a latency, and double up to this many ms. */
const FIRST_GAPS = 250;
/** The ms between probes while down, and the ms that the probe after a stated wait has for its answer. */
export const DOWN_GAP = 1000;
/** Chance takes up to this share off a gap, to spread the probes of many clients. */
const JITTER = 0.2;

/** The gap between calls after so many ms of refusals. */
export const blockGap = (ms: number): number => Math.min(ms * GAP_SHARE, GAP.longestInBlock);

/**
 * The ms from a failure to the next probe.
 * @param left - What is left of patience.
 * @param lastGap - The gap before the probe that ended the lane's last pause, if that may have been a limit's doing.
 */
export function probeGap(setback: Setback, paused: number, left: number, lastGap: number, traffic: Traffic): number {
  const { kind, chance } = setback;
  const mayBeBlock = kind === 'refusal' || (kind === 'unavailable' && paused > BLOCK_AFTER);
  const grown = Math.max(paused * GAP_SHARE, Math.min(FIRST_GAPS, Math.max(paused, traffic.latency / 2)));
  const usual = Math.min(grown, mayBeBlock ? GAP.longestInBlock : GAP.longest);
  // Once a first probe has been refused too, the limit is likely to need as long a gap as it did the last time.
  const wanted = Math.max(usual, paused && setback.mayBeLimit ? lastGap : 0);
  return Math.max(GAP.shortest, Math.min(wanted * (1 - chance * JITTER), longestGap(left, traffic)));
}

/**
 * One probe goes in time for even a slow answer, and one as patience ends. More would trip a limit just as the lane goes
 * down. But until a success has shown how long an answer takes, each gap leaves half of the time for one.
 */
function longestGap(left: number, { successes, hangsAfter }: Traffic): number {
  if (!successes) return left / 2;
  return left > hangsAfter + GAP.shortest ? left - hangsAfter : left - GAP.shortest;
}
