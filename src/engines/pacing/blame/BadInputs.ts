import type { History } from './History';

/** A call that is given up was a bad input if it failed this often, and another call succeeds within these ms. */
const PROOF = { failures: 4, ms: 10_000 };
/** That is forgotten when no call has been given up for this many ms. */
const MEMORY = 120_000;
/** A limit may hold a call up for `margin` times as long as it has, unless it has held none up for `memory` ms. */
const LIMIT = { margin: 2, memory: 600_000 };

/** How the server's bad inputs fail, if it is known to have any. Calls that fail alike get less time to recover. */
export class BadInputs {
  #known: string | undefined;
  #givenUp: string | undefined;
  #givenUpAt = -Infinity;
  /** For each form of refusal, the most ms for which it has held up a call that then succeeded, and when it last did. */
  readonly #limits = new Map<string, { ms: number; at: number }>();

  match({ typical, send }: History): boolean {
    return typical.form === this.#known && send.at < this.#givenUpAt + MEMORY;
  }

  /** Whether a call has failed for longer than a limit is likely to hold it up. A limit may refuse as bad inputs do. */
  outlastsLimit(history: History): boolean {
    return history.send.at - history.firstSentAt >= LIMIT.margin * this.#longestLimit(history);
  }

  onGiveUp({ failures, typical }: History, now: number): void {
    if (failures < PROOF.failures) return;
    if (now > this.#givenUpAt + MEMORY) this.#known = undefined;
    this.#givenUp = typical.form;
    this.#givenUpAt = now;
  }

  /** A call that failed alike and then succeeds undoes what is known. */
  onSuccess(history: History | undefined, now: number): void {
    if (this.#givenUp && now < this.#givenUpAt + PROOF.ms) this.#known = this.#givenUp;
    this.#givenUp = undefined;
    if (!history) return;
    if (this.match(history)) this.#known = undefined;
    if (history.setback.kind !== 'refusal') return;
    const ms = Math.max(this.#longestLimit(history), now - history.firstSentAt);
    this.#limits.set(history.setback.form, { ms, at: now });
  }

  #longestLimit({ setback, send }: History): number {
    const limit = this.#limits.get(setback.form);
    return limit && send.at < limit.at + LIMIT.memory ? limit.ms : 0;
  }
}
