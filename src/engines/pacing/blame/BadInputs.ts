import type { Setback } from '../Setback';
import type { History } from './History';

/** A call that is given up was a bad input if it failed this often, and another call succeeds within these ms. */
const PROOF = { failures: 4, ms: 10_000 };
/** That is forgotten when no call has been given up for this many ms. */
const MEMORY = 120_000;

/** Two failures are alike if they have the same status, or have none and are of one kind. */
const formOf = ({ status, kind }: Setback): unknown => status ?? kind;

/** How the server's bad inputs fail, if it is known to have any. Calls that fail alike get less time to recover. */
export class BadInputs {
  #known: unknown;
  #givenUp: unknown;
  #givenUpAt = -Infinity;

  match({ setback, send }: History): boolean {
    return formOf(setback) === this.#known && send.at < this.#givenUpAt + MEMORY;
  }

  onGiveUp({ failures, setback }: History, now: number): void {
    if (failures < PROOF.failures) return;
    if (now > this.#givenUpAt + MEMORY) this.#known = undefined;
    this.#givenUp = formOf(setback);
    this.#givenUpAt = now;
  }

  /** A call that failed alike and then succeeds undoes what is known. */
  onSuccess(history: History | undefined, now: number): void {
    if (this.#givenUp && now < this.#givenUpAt + PROOF.ms) this.#known = this.#givenUp;
    this.#givenUp = undefined;
    if (history && this.match(history)) this.#known = undefined;
  }
}
