import type { History } from './History';

/** A call that is given up was a bad input if it failed this often, and another call succeeds within these ms. */
const PROOF = { failures: 4, ms: 10_000 };
/** That is forgotten when no call has been given up for this many ms. */
const MEMORY = 120_000;

/** How the server's bad inputs fail, if it is known to have any. Calls that fail alike get less time to recover. */
export class BadInputs {
  #known: string | undefined;
  #givenUp: string | undefined;
  #givenUpAt = -Infinity;
  /** The most ms for which a call has been refused, and has then succeeded. */
  #longestRefusal = 0;

  match({ setback, send }: History): boolean {
    return setback.form === this.#known && send.at < this.#givenUpAt + MEMORY;
  }

  /** A limit may refuse just as bad inputs do. It gives whether a call has failed for twice as long as any limit has lasted. */
  outlastsLimit({ send, firstSentAt }: History): boolean {
    return send.at - firstSentAt >= 2 * this.#longestRefusal;
  }

  onGiveUp({ failures, setback }: History, now: number): void {
    if (failures < PROOF.failures) return;
    if (now > this.#givenUpAt + MEMORY) this.#known = undefined;
    this.#givenUp = setback.form;
    this.#givenUpAt = now;
  }

  /** A call that failed alike and then succeeds undoes what is known. */
  onSuccess(history: History | undefined, now: number): void {
    if (this.#givenUp && now < this.#givenUpAt + PROOF.ms) this.#known = this.#givenUp;
    this.#givenUp = undefined;
    if (!history) return;
    if (this.match(history)) this.#known = undefined;
    if (history.setback.kind === 'refusal')
      this.#longestRefusal = Math.max(this.#longestRefusal, now - history.firstSentAt);
  }
}
