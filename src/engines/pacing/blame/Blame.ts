import type { Lane } from '../Lane';
import type { Flight } from '../Lanes';
import { isTooLong, type PatienceSettings } from '../Patience';
import type { Setback } from '../Setback';
import { History } from './History';
import { Scope } from './Scope';

/** A call that is given up shows how bad inputs fail, if it failed this often and another succeeds within these ms. */
const PROOF = { failures: 4, ms: 10_000 };
/** A bare refusal is seldom the call's fault, so it stays the probe for this many before another is tried. */
const REFUSED_PROBES = 2;

/** What becomes of a call that has failed, after `delay` ms. One that stands back is sent again after all others. */
export interface Verdict {
  readonly action: 'retry' | 'stand back' | 'judge again' | 'fail';
  readonly delay: number;
}

const FAIL: Verdict = { action: 'fail', delay: 0 };

/** Decides whether a failure is the call's own, and so uses up its retries, or is its route's or the server's. */
export class Blame {
  readonly #scope: Scope;
  /** How the last call to be given up failed, and how bad inputs are known to. */
  #givenUp: { form: unknown; at: number } | undefined;
  #badForm: unknown;
  /** The call whose failure was just heard, if that was put down to the rate. */
  #paced: History | undefined;

  constructor(
    private readonly server: Lane,
    private readonly settings: PatienceSettings,
  ) {
    this.#scope = new Scope(server, settings);
  }

  /** Gives whether it has just learnt how bad inputs fail. */
  onSuccess(history: History | undefined, now: number): boolean {
    this.#scope.onSuccess();
    const isProof = !!this.#givenUp && now < this.#givenUp.at + PROOF.ms && this.#givenUp.form !== this.#badForm;
    if (isProof) this.#badForm = this.#givenUp!.form;
    this.#givenUp = this.#paced = undefined;
    if (!history) return isProof;
    // It was no bad input, so its retries' failures were the server's, and its form of failure proves nothing.
    this.#countFailures(history, Math.min(history.failures, PROOF.failures) - 1);
    if (this.looksBad(history)) this.#badForm = undefined;
    return isProof;
  }

  onGiveUp({ failures, setback }: History, now: number): void {
    if (failures >= PROOF.failures) this.#givenUp = { form: formOf(setback), at: now };
  }

  /** Takes a failure in, and slows or pauses a lane if it is that lane's. It gives the call's history with it added. */
  hear(before: History | undefined, flight: Flight, setback: Setback, now: number): History {
    const { server } = this;
    const { route, onRoute, onServer } = flight;
    const history = before ?? new History(flight, server.traffic);
    history.add(flight, setback, server, !!(server.pause?.isProbe(onServer) || route.pause?.isProbe(onRoute)));
    const { weight, isSuspect } = history;
    const isNews = !this.#hasPausedFor(flight);
    // A route that has been failing since before another route's success says nothing of the server.
    const isApart = route.run.since < server.traffic.lastSuccessAt;
    server.fail(onServer, setback, now);
    route.fail(onRoute, setback, now);
    if (!before && !history.failedProbes) this.#countFailures(history, 1);
    if (isNews) {
      const call = isSuspect ? undefined : history;
      server.run.add({ serial: onServer.serial, at: now, weight, route, call: isApart ? undefined : call });
      route.run.add({ serial: onRoute.serial, at: now, weight, route, call });
    }

    this.#paced = undefined;
    if (isSuspect && (!setback.statedWait || history.refusals > 1)) {
      if (history.isBad || setback.statedWait) for (const { pace } of [server, route]) pace.excuse(history);
      return history;
    }
    const looksBad = this.looksBad(history);
    const isDown = server.pause?.isDown || route.pause?.isDown;
    if (!looksBad && !isDown && this.#scope.slowDown(history, isNews, now)) this.#paced = history;
    if (setback.statedWait) this.#scope.keepWait(history, isApart, now);
    else if (isNews) this.#scope.findOutage(history, looksBad, now);
    return history;
  }

  /** @param isFinal - Whether the calls in flight have had time to show an outage. */
  judge(history: History, maxRetries: number, isFinal: boolean, now: number): Verdict {
    const { flight, setback, backoff, isSuspect, isBad, hadCompany } = history;
    const { kind, statedWait } = setback;
    const { traffic } = this.server;
    const { patience } = this.settings;
    if (!setback.isSafeToRepeat || isTooLong(statedWait, this.settings)) return FAIL;
    const looksBad = this.looksBad(history);
    const isPlainlyBad = isBad || (looksBad && !hadCompany);

    if (this.#hasPausedFor(flight) && !(statedWait ? isPlainlyBad : isBad)) {
      if (!isSuspect) backoff.clear();
      const hasHadItsTurn = history.failedProbes >= (kind === 'refusal' && !statedWait ? REFUSED_PROBES : 1);
      const standsBack = hasHadItsTurn || (statedWait && hadCompany);
      return { action: standsBack ? 'stand back' : 'retry', delay: isSuspect ? statedWait : 0 };
    }

    // A refusal may pass however often it comes, so it uses up retries only once it has outlasted patience.
    const isLasting = now - history.suspectSince > patience || (looksBad && isPlainlyBad);
    const isCharged = kind === 'refusal' ? isLasting : this.#paced !== history;
    if (isCharged && backoff.isExhaustedBy(history.weight, maxRetries)) {
      const mayBeOutage = !isFinal && !isSuspect && traffic.inFlight && traffic.provenSerial < flight.onServer.serial;
      return mayBeOutage ? { action: 'judge again', delay: Math.ceil(2 * traffic.latency) } : FAIL;
    }
    const span = isCharged && !looksBad ? Math.min(patience, history.spanOfRetries(traffic.latency)) : 0;
    return { action: 'retry', delay: backoff.next(history.weight, setback, isCharged, span, now) };
  }

  looksBad({ setback }: History): boolean {
    return formOf(setback) === this.#badForm;
  }

  #countFailures({ flight }: History, count: number): void {
    for (const { traffic } of [this.server, flight.route]) traffic.countFailures(count);
  }

  #hasPausedFor({ route, onRoute, onServer }: Flight): boolean {
    return this.server.hasPausedFor(onServer) || route.hasPausedFor(onRoute);
  }
}

function formOf({ status, kind }: Setback): unknown {
  return status ?? kind;
}
