import type { SetbackKind } from '../Setback';
import type { Send, Traffic } from '../Traffic';

/**
 * A spell is a failure after another call's success. One may be bad luck. After so many a call is no witness of an
 * outage, and after so many it fails for a reason of its own, whatever the pace.
 */
const SPELLS = { suspect: 2, stubborn: 3 };
/** Fewer successes than this are no batch: a page's first request or two are followed by others just as closely. */
const BATCH_SUCCESSES = 3;

/** What a call's failures so far tell. */
export class History {
  readonly first: Send;
  /** Whether it followed on the heels of a success, as the calls of a batch do. */
  readonly isInBatch: boolean;
  last: Send;
  failedAt: number;
  kind: SetbackKind;
  /** The failures that were judged its own. */
  ownFailures = 0;
  /** Whether it has failed while others succeeded. Its failures then say nothing of the server. */
  isSuspect = false;
  /** Whether any call succeeded between its last two failures. It is true after the first. */
  isOutrun = true;
  /** From 0 to 1, for the jitter of the wait after its last failure. */
  chance = 0;
  /** The times that it was singled out. */
  refusals = 0;
  /** Whose fault its last failure was, if that was plain at once. It is singled out if refused while others succeed. */
  verdict: 'server' | 'singled out' | undefined;
  /** The times that it failed again after another call, sent since its last failure, had succeeded. */
  #spells = 0;

  constructor(send: Send, kind: SetbackKind, now: number, traffic: Traffic) {
    this.first = this.last = send;
    this.kind = kind;
    this.failedAt = now;
    this.isInBatch = traffic.successes >= BATCH_SUCCESSES && send.at - traffic.lastSuccessAt < traffic.lapse;
  }

  get isStubborn(): boolean {
    return this.#spells >= SPELLS.stubborn;
  }

  add(send: Send, kind: SetbackKind, now: number, traffic: Traffic): void {
    this.isOutrun = traffic.lastSuccessAt >= this.failedAt;
    if (traffic.provenAt >= this.failedAt && ++this.#spells >= SPELLS.suspect) this.isSuspect = true;
    this.last = send;
    this.kind = kind;
    this.failedAt = now;
  }
}
