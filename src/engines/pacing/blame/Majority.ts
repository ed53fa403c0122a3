import type { Setback } from '../Setback';

/** Finds the usual one of some failures in constant memory, by Boyer and Moore's majority vote. */
export class Majority {
  /** A failure that is like most of them, if most are alike. The last one may be a stray. */
  usual: Setback | undefined;
  #lead = 0;

  add(setback: Setback): void {
    if (!this.#lead) this.usual = setback;
    this.#lead += setback.form === this.usual!.form ? 1 : -1;
  }

  clear(): void {
    this.usual = undefined;
    this.#lead = 0;
  }
}
