import type { Flight } from '../Lanes';
import type { Setback } from '../Setback';
import type { Traffic } from '../Traffic';

/** Fewer successes than this are no batch: a page's first request or two are followed by others just as closely. */
const BATCH_SUCCESSES = 3;
/** The weight of failures among other calls' successes from which a call is suspect, and from which it is surely bad. */
const BLAME = { suspect: 1, bad: 3 };

/** What one call's failures so far tell. */
export class History {
  /** Whether it followed on the heels of a success, as the calls of a batch do. */
  readonly isInBatch: boolean;
  readonly firstFailedAt: number;
  failures = 0;
  failedProbes = 0;
  refusals = 0;
  /** Its last failure. */
  flight!: Flight;
  setback!: Setback;
  /** The weight of its last failure, or 0 if the server has answered for that. */
  weight = 0;
  /** The weight of all its failures that the server has not answered for, and of those that used up retries. */
  totalWeight = 0;
  since = 0;
  retriesUsed = 0;
  /** Whether, between its last two failures, a call that was sent after the first of them succeeded. */
  isOutrun = false;
  /** Whether its last failure was put down to the pace. */
  isPaced = false;
  /** Whether other calls were at the server beside its last attempt, and had not all failed. */
  hadCompany = false;
  #ownWeight = 0;
  #doubtful: { serial: number; weight: number } | undefined;

  constructor({ onServer }: Flight, server: Traffic, now: number) {
    this.isInBatch = server.successes >= BATCH_SUCCESSES && onServer.at - server.lastSuccessAt < server.hangsAfter;
    this.firstFailedAt = now;
  }

  /** Whether it has failed again while others succeeded. Its failures then say nothing of the server. */
  get isSuspect(): boolean {
    return this.#ownWeight >= BLAME.suspect;
  }

  /** Whether it has done so too often for chance. */
  get isBad(): boolean {
    return this.#ownWeight >= BLAME.bad;
  }

  add(flight: Flight, setback: Setback, server: Traffic): void {
    const doubtful = this.#doubtful;
    this.failures++;
    if (setback.kind === 'refusal' || setback.statedWait) this.refusals++;
    this.weight = server.failureWeight;
    this.isOutrun = !!doubtful && server.proven.serial > doubtful.serial;
    if (this.isOutrun) this.#ownWeight += doubtful!.weight;
    if (this.isOutrun || !doubtful) this.#doubtful = { serial: flight.onServer.serial, weight: this.weight };
    this.flight = flight;
    this.setback = setback;
  }
}
