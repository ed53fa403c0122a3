import { refuseNumber } from '../util/check';

/**
 * A stand-in for `Math.random` that gives the same numbers for the same seed, on every platform and in every release.
 * It is for tests, and not for secrets.
 *
 * @example
 * retryBackoff({ random: seededRandom(7) });
 */
export function seededRandom(seed: number): () => number {
  if (!Number.isSafeInteger(seed)) refuseNumber('seededRandom', 'seed', 'a whole number', seed);
  let state = seed >>> 0;
  // A counter that steps by the golden ratio, scrambled with the constants of MurmurHash3's finalizer.
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}
