import type { Setback } from '../Setback';
import type { Send, Traffic } from '../Traffic';

/** It tries this many calls. It is over within these ms, unless fewer failures than these fit in them. */
const ROUND = { calls: 120, ms: 9000, failures: 3 };
/** To stay under a limit, the round keeps to this share of the learnt rate, and may take this share of patience. */
const UNDER_LIMIT = { ofRate: 0.5, ofPatience: 0.25 };

/**
 * When patience has run out, the calls that waited may all have been bad inputs, which must not take the rest of a batch
 * with them. So a lane that has gone down begins with a _last round_, in which new calls are each tried once.
 */
export class LastRound {
  endsAt = -Infinity;
  readonly #ms: number;
  #callsLeft = ROUND.calls;

  /**
   * @param setback - The last failure, or none where no call is worth trying.
   * @param since - When patience ran out, or when a stated wait ends if that is later.
   */
  constructor(
    { successes, lastFailureMs }: Traffic,
    private readonly setback: Setback | undefined,
    patience: number,
    private readonly since: number,
  ) {
    this.#ms = Math.max(ROUND.ms, successes && setback?.kind === 'refusal' ? UNDER_LIMIT.ofPatience * patience : 0);
    // Timeouts are too slow to try by the hundred, and a server that has only ever said 503 means it for all.
    if (!setback || setback.kind === 'timeout' || (setback.kind === 'unavailable' && !successes)) return;
    this.endsAt = since + Math.max(this.#ms - lastFailureMs, ROUND.failures * lastFailureMs);
  }

  /** Counts a call, and gives the ms until the next. It keeps under the learnt rate, unless that leaves too few. */
  onSend(rate: number): number {
    if (!this.#callsLeft--) this.endsAt = -Infinity;
    return Math.min(1 / (UNDER_LIMIT.ofRate * rate), (1000 * this.#ms) / ROUND.ms);
  }

  /** Whether an attempt was sent while the lane was down, and ends after the round. */
  isOverFor(send: Send, now: number): boolean {
    return send.at >= this.since && now > this.endsAt;
  }

  /** A call that has failed is sent again only if it failed in this round, and in a new way. */
  allowsRetry(send: Send, { status }: Setback, now: number): boolean {
    return send.at >= this.since && status !== this.setback?.status && now <= this.endsAt;
  }
}
