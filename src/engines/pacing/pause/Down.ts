import type { Setback } from '../Setback';
import type { Send, Traffic } from '../Traffic';

/** While down, the ms between probes. */
export const DOWN_GAP = 1000;
/** The last round tries this many calls. It is over within these ms, unless fewer failures than these fit in them. */
const LAST_ROUND = { calls: 120, ms: 9000, failures: 3 };
/** If a server has served calls and now refuses them, the round is slowed to this share of patience, to stay under its limit. */
const SHARE_UNDER_LIMIT = 0.25;

/**
 * The end of a pause whose patience has run out. The calls that waited may all have been bad inputs, which must not
 * take the rest of a batch with them. So it begins with a _last round_, in which new calls are each tried once.
 */
export class Down {
  readonly #at: number;
  readonly #firstSerial: number;
  readonly #status: number | undefined;
  /** The ms that the last round may take. */
  readonly #roundMs: number;
  #roundEndsAt = -Infinity;

  /**
   * @param setback - The last failure, or none where no call is worth trying.
   * @param since - When patience ran out. The round's time counts from then, though it may have waited for a probe.
   */
  constructor(traffic: Traffic, setback: Setback | undefined, statedUntil: number, patience: number, since: number) {
    const { sent, successes, lastFailureMs } = traffic;
    this.#at = since;
    this.#firstSerial = sent;
    this.#status = setback?.status;
    const isUnderLimit = successes && setback?.kind === 'refusal';
    this.#roundMs = Math.max(LAST_ROUND.ms, isUnderLimit ? SHARE_UNDER_LIMIT * patience : 0);
    // Timeouts are too slow to try by the hundred, and a server that has only ever said 503 means it for all.
    if (!setback || setback.kind === 'timeout' || (setback.kind === 'unavailable' && !successes)) return;
    const from = successes ? Math.max(since, statedUntil) : since;
    this.#roundEndsAt = from + Math.max(this.#roundMs - lastFailureMs, LAST_ROUND.failures * lastFailureMs);
  }

  get roundEndsAt(): number {
    return this.#roundEndsAt;
  }

  /** The most ms between two calls of the last round. */
  get longestGap(): number {
    return (DOWN_GAP * this.#roundMs) / LAST_ROUND.ms;
  }

  /** Whether an attempt was sent while the lane was down. */
  includes(send: Send): boolean {
    return send.serial >= this.#firstSerial;
  }

  onSend(send: Send): void {
    if (send.serial >= this.#firstSerial + LAST_ROUND.calls) this.#roundEndsAt = -Infinity;
  }

  /** A call that has failed is sent again only in the last round, and only if it failed there in a new way. */
  allowsRetry(sentAt: number, { status }: Setback, now: number): boolean {
    return sentAt >= this.#at && status !== this.#status && now <= this.#roundEndsAt;
  }
}
