import type { SetbackKind } from '../Setback';
import type { Send, Traffic } from '../Traffic';
import type { History } from './History';

/**
 * Failures are an outage, with no need to wait for the calls in flight, when there are at least so many, and so many
 * more than this share of the calls that they lie among. No noise is that dense: it takes 8 in 10, or 32 in 70.
 */
const CROWD = { least: 8, beyond: 4, share: 0.4 };
/** The calls that it takes to show an outage by errors that blame nobody, and by the kind that doomed inputs give. */
const ENOUGH = { ofErrors: 2, ofDoomedKind: 3 };
/** More would add no evidence, and each failure looks through them all. */
const MOST_KEPT = 64;
/** A call that has failed this often while others succeeded shows that the server has inputs which always fail. */
const DOOMED_FAILURES = 4;
/** So does one that used up the default retries on its own, if the next call then succeeds. */
const DOOMED_ALONE = 8;

/** The calls that have failed with no sign of life from the server since. They are the evidence of an outage. */
export class Witnesses {
  readonly #traffic: Traffic;
  #calls: History[] = [];
  /** The suspects that have failed again since the last success, with an error that does not blame the server. */
  readonly #suspects = new Set<History>();
  /** How doomed inputs fail on this server, if it is known to have any. */
  doomedKind: SetbackKind | undefined;

  constructor(traffic: Traffic) {
    this.#traffic = traffic;
  }

  get count(): number {
    return this.#calls.length;
  }

  /** Whether they show an outage at once. Failures answer sooner than successes, so it goes by the order of sending. */
  get isCrowd(): boolean {
    const serials = this.#calls.map(({ last }) => last.serial);
    const span = Math.max(...serials) - Math.min(...serials) + 1;
    return this.count >= CROWD.least && this.count >= CROWD.beyond + CROWD.share * span;
  }

  /** Whether they show an outage, once the calls in flight have had their say. */
  get areEnough(): boolean {
    const newest = this.#calls.at(-1);
    if (!newest || this.areOutnumbered) return false;
    const { lastSuccessAt } = this.#traffic;
    if (newest.kind === this.doomedKind) {
      return this.count >= ENOUGH.ofDoomedKind && this.#calls.some(({ first }) => first.at >= lastSuccessAt);
    }
    // At the end of a batch no new call comes, so a retry's failure must do.
    const isAfterLastSuccess = this.#calls.some(({ last }) => last.at >= lastSuccessAt);
    return newest.kind !== 'error' || (this.count >= ENOUGH.ofErrors && isAfterLastSuccess);
  }

  /** Whether they are too few to be believed, beside the suspects. An outage would have brought a crowd. */
  get areOutnumbered(): boolean {
    return this.count < CROWD.least && this.#suspects.size > this.count + 1;
  }

  noteSuspect(call: History): void {
    if (call.isSuspect && call.kind === 'error' && this.#suspects.size < MOST_KEPT) this.#suspects.add(call);
  }

  /** A call counts once, and a suspect not at all. */
  add(call: History): void {
    if (call.isSuspect) {
      if (call.ownFailures >= DOOMED_FAILURES) this.doomedKind = call.kind;
    } else if (!this.#calls.includes(call) && this.#calls.push(call) > MOST_KEPT) {
      this.#calls.shift();
    }
  }

  /** A success answers for the calls that were sent no later than it was. */
  onSuccess(send: Send): void {
    if (this.#suspects.size) this.#suspects.clear();
    if (!this.count) return; // While all is well, a success allocates nothing here.
    for (const call of this.#calls) if (call.ownFailures >= DOOMED_ALONE) this.doomedKind = call.kind;
    this.#calls = this.#calls.filter(({ last }) => last.at > send.at);
  }

  clear(): void {
    this.#calls = [];
    this.#suspects.clear();
  }
}
