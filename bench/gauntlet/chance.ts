import { seededRandom } from 'rxjs-steady/testing';

/** One of a seed's streams of chance. Each purpose has its own, so that what a client does changes no other draw. */
export function chance(seed: number, purpose: string): () => number {
  let hash = seed;
  for (const letter of purpose) hash = Math.imul(hash ^ (hash >>> 15) ^ letter.charCodeAt(0), 0x9e3779b1);
  return seededRandom(hash >>> 0);
}
