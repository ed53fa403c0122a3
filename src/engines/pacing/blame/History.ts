import type { SetbackKind } from '../Setback';
import type { Send, Traffic } from '../Traffic';

/** A call that has failed this often, with others' successes in between, fails for a reason of its own. */
const STUBBORN_SPELLS = 3;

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
  /** Whether any call has succeeded since its failure before the last. */
  isOutrun = true;
  /** From 0 to 1, for the jitter of the wait after its last failure. */
  chance = 0;
  /** The times that it was singled out. */
  refusals = 0;
  /** On its last failure, if that needed no hearing. It is singled out if it is refused while others go through. */
  verdict: 'server' | 'singled out' | undefined;
  /** The times that it failed again after another call, sent since its last failure, had succeeded. */
  #spells = 0;

  constructor(send: Send, kind: SetbackKind, now: number, traffic: Traffic) {
    this.first = this.last = send;
    this.kind = kind;
    this.failedAt = now;
    this.isInBatch = traffic.successes > 2 && send.at - traffic.lastSuccessAt < traffic.lapse;
  }

  get isStubborn(): boolean {
    return this.#spells >= STUBBORN_SPELLS;
  }

  add(send: Send, kind: SetbackKind, now: number, traffic: Traffic): void {
    this.isOutrun = traffic.lastSuccessAt >= this.failedAt;
    if (traffic.provenAt >= this.failedAt && ++this.#spells > 1) this.isSuspect = true;
    this.last = send;
    this.kind = kind;
    this.failedAt = now;
  }
}
