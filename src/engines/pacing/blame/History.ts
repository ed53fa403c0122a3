import type { Flight } from '../Flight';
import type { Lane } from '../Lane';
import type { Setback } from '../Setback';
import type { Traffic } from '../Traffic';
import { Backoff } from './Backoff';

/** Fewer successes than this are no batch: a page's first request or two are followed by others just as closely. */
const BATCH_SUCCESSES = 3;
/** The weight of failures among other calls' successes from which a call is suspect, and from which it is a bad input. */
const OWN_WEIGHT = { suspect: 1, bad: 3 };
/** Retries are spread over this many latencies or successes, or this many ms where many calls fail, or where no other call shows the server up. */
const SPAN = { latencies: 50, manyFail: 45_000, alone: 120_000 };
/** Where more than this share of other calls have failed since its first failure, they may be meeting an outage of a part of the server. */
const MANY = { share: 0.015, priorCalls: 8 };

/**
 * What one call's failures so far tell. It is _outrun_ each time that it fails again although a call that was sent after
 * an earlier failure has succeeded. Once makes it a _suspect_, and three times a _bad input_, or more if many calls fail.
 */
export class History {
  /** Whether it followed on the heels of a success, as the calls of a batch do. */
  readonly isInBatch: boolean;
  readonly firstSentAt: number;
  readonly backoff = new Backoff();
  failures = 0;
  refusals = 0;
  failedProbes = 0;
  /** The next six are of its last failure. */
  flight!: Flight;
  setback!: Setback;
  weight = 0;
  /** Whether other calls were at the server beside it, and have not all failed. */
  hadCompany = false;
  isOutrun = false;
  isRatesFault = false;
  /** Since when it has been failing as a suspect. A long wait in a queue before that does not count. */
  suspectSince = Infinity;
  /** The times that it was outrun. They count at its last failure's weight, so no call is blamed while most calls fail. */
  #outruns = 0;
  /** The server's counts from before its first failure, less a few calls like the recent ones. */
  readonly #before: { failures: number; successes: number };
  /** Its oldest failure that no success has shown to be its own. */
  #unexplained: Flight | undefined;

  constructor({ onServer }: Flight, server: Traffic) {
    const { failures, successes, failureShare } = server;
    this.firstSentAt = onServer.at;
    this.#before = { failures: failures + 1 - failureShare * MANY.priorCalls, successes: successes - MANY.priorCalls };
    this.isInBatch = server.successes >= BATCH_SUCCESSES && onServer.at - server.lastSuccessAt < server.hangsAfter;
  }

  /** Whether it has failed again while others succeeded. Its failures then say nothing of the server. */
  get isSuspect(): boolean {
    return this.#outruns * this.weight >= OWN_WEIGHT.suspect;
  }

  /** Whether it has done so too often for chance. */
  get isBad(): boolean {
    return this.#outruns * this.weight >= OWN_WEIGHT.bad;
  }

  /** How many reasons there are to think that it would fail as a probe, even if the server were back. */
  get doubt(): number {
    const { kind, statedWait } = this.setback;
    // A bare refusal is seldom the call's fault, so it keeps its place after the first.
    const isExcused = kind === 'refusal' && !statedWait && this.failedProbes === 1;
    return (isExcused ? 0 : this.failedProbes) + this.#outruns + Number(!!statedWait && this.hadCompany);
  }

  /** The ms that its retries must cover, so as to outlast what may be an outage that nothing confirms. */
  spanOfRetries({ calls, traffic }: Lane): number {
    const isServerInDoubt = !this.isOutrun && !this.isBad && (calls === 1 || !this.isSuspect);
    if (isServerInDoubt && (this.isInBatch || this.setback.kind !== 'error')) return SPAN.alone;
    const others = traffic.successes - this.#before.successes;
    // Under a low limit, few calls go in that many latencies: too few to show whether many fail.
    const successGap = this.isSuspect ? (this.flight.onServer.at - this.firstSentAt) / others : 0;
    const usual = Math.min(SPAN.manyFail, SPAN.latencies * Math.max(traffic.latency, successGap));
    return this.spanAmongFailures(traffic) || usual;
  }

  /** The ms that its retries must cover if many other calls have failed since its first failure, or else 0. */
  spanAmongFailures({ failures, successes }: Traffic): number {
    const share = (failures - this.#before.failures) / (successes - this.#before.successes);
    return share > MANY.share && successes >= BATCH_SUCCESSES ? SPAN.manyFail : 0;
  }

  /** Its last failure is put down to the rate, and so uses up no retry. */
  blameRate(): void {
    this.isRatesFault = true;
  }

  /** It is called while the server's lane still counts the attempt as in flight. */
  add(flight: Flight, setback: Setback, serverLane: Lane): void {
    // A call is compared with the others of its route, if there are any.
    const peers = flight.route.calls > 1 ? flight.route : serverLane;
    const server = serverLane.traffic;
    const unexplained = this.#unexplained;
    this.failures++;
    if (setback.kind === 'refusal' || setback.statedWait) this.refusals++;
    if (flight.isProbe) this.failedProbes++;
    this.flight = flight;
    this.isRatesFault = false;
    this.setback = setback;
    this.weight = peers.traffic.failureWeight;
    this.hadCompany = server.inFlight > 1 || server.lastSuccessAt > flight.onServer.at;
    this.isOutrun = !!unexplained && peers.traffic.proven.serial > unexplained.on(peers).serial;
    if (this.isOutrun) this.#outruns++;
    const since = Math.max((unexplained ?? flight).onServer.at, flight.onServer.at - server.hangsAfter);
    this.suspectSince = this.isSuspect ? Math.min(this.suspectSince, since) : Infinity;
    if (this.isOutrun || !unexplained) this.#unexplained = flight;
  }
}
