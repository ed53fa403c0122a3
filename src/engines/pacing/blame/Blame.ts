import type { Lane } from '../Lane';
import type { Flight } from '../Lanes';
import { isTooLong, type PatienceSettings } from '../Patience';
import { DOWN_GAP } from '../Pause';
import type { Setback } from '../Setback';
import { BadInputs } from './BadInputs';
import { History } from './History';
import { Scope } from './Scope';

/** More failures than this before a success were an outage, and say nothing of the usual share. */
const COUNTED_RETRIES = 3;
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
  readonly #badInputs = new BadInputs();

  constructor(
    private readonly server: Lane,
    private readonly settings: PatienceSettings,
  ) {
    this.#scope = new Scope(server, settings);
  }

  /** Gives whether it has just learnt how bad inputs fail. */
  onSuccess(history: History | undefined, now: number): boolean {
    this.#scope.onSuccess();
    // It was no bad input, so the failures of its first few retries were the server's.
    if (history) this.#countFailures(history, Math.min(history.failures - 1, COUNTED_RETRIES));
    return this.#badInputs.onSuccess(history, now);
  }

  onGiveUp(history: History, now: number): void {
    this.#badInputs.onGiveUp(history, now);
  }

  /** Whether a call's last failure is like those of the server's known bad inputs. */
  looksBad(history: History): boolean {
    return this.#badInputs.match(history);
  }

  /** Takes a failure in, and slows or pauses a lane if it is that lane's. It gives the call's history with it added. */
  hear(before: History | undefined, flight: Flight, setback: Setback, now: number): History {
    const { server } = this;
    const { route, onRoute, onServer } = flight;
    const history = before ?? new History(flight, server.traffic);
    history.add(flight, setback, server.traffic, !!(server.pause?.isProbe(onServer) || route.pause?.isProbe(onRoute)));
    const { weight, isSuspect } = history;
    const isNews = !this.#hasPausedFor(flight);
    // A route that has been failing since before another route's success says nothing of the server.
    const isApart = route.run.since < server.traffic.lastSuccessAt;
    server.fail(onServer, setback, now);
    route.fail(onRoute, setback, now);
    if (!before && !history.failedProbes) this.#countFailures(history, 1);
    if (isNews) {
      const call = isSuspect ? undefined : history;
      const staleBefore = onServer.at - server.traffic.hangsAfter;
      server.run.add(
        { serial: onServer.serial, at: now, weight, route, call: isApart ? undefined : call },
        staleBefore,
      );
      route.run.add({ serial: onRoute.serial, at: now, weight, route, call }, staleBefore);
    }

    // A suspect's failure is its own, and so is the wait that comes with it if it has been refused before.
    if (isSuspect && (!setback.statedWait || history.refusals > 1)) return history;
    const looksBad = this.looksBad(history);
    if (!looksBad && !this.#isDown(flight) && this.#scope.slowDown(history, isNews, now)) history.blameRate();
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
    // A call with no others beside it can never be outrun, so its likeness to known bad inputs must do.
    const isPlainlyBad = isBad || (looksBad && !hadCompany);

    // A pause answers for a failure, unless the call is a bad input, which must end to make room for others.
    if (this.#hasPausedFor(flight) && !(statedWait ? isPlainlyBad : isBad)) {
      if (!isSuspect) backoff.clear();
      const hasHadItsTurn = history.failedProbes >= (kind === 'refusal' && !statedWait ? REFUSED_PROBES : 1);
      const standsBack = hasHadItsTurn || (statedWait && hadCompany);
      const delay = Math.max(isSuspect ? statedWait : 0, this.#isDown(flight) ? DOWN_GAP : 0);
      return { action: standsBack ? 'stand back' : 'retry', delay };
    }

    // A refusal may pass however often it comes, so it uses up retries only once it has outlasted patience.
    const isLasting = now - history.suspectSince > patience || (looksBad && isPlainlyBad);
    // So does any failure that has gone on for as long with no success at all, and yet has brought no pause.
    const isStuck = now - Math.max(history.firstSentAt, traffic.lastSuccessAt) > patience;
    const isCharged = isStuck || (kind === 'refusal' ? isLasting : !history.isRatesFault);
    if (isCharged && backoff.isExhaustedBy(history.weight, maxRetries)) {
      const mayBeOutage = !isFinal && !isSuspect && traffic.inFlight && traffic.provenSerial < flight.onServer.serial;
      return mayBeOutage ? { action: 'judge again', delay: Math.ceil(2 * traffic.latency) } : FAIL;
    }
    const span = isCharged && !looksBad ? Math.min(patience, history.spanOfRetries(traffic)) : 0;
    return { action: 'retry', delay: backoff.next(history.weight, setback, isCharged, span, now) };
  }

  #isDown({ route }: Flight): boolean {
    return !!(this.server.pause?.isDown || route.pause?.isDown);
  }

  #countFailures({ flight }: History, count: number): void {
    for (const { traffic } of [this.server, flight.route]) traffic.countFailures(count);
  }

  #hasPausedFor({ route, onRoute, onServer }: Flight): boolean {
    return this.server.hasPausedFor(onServer) || route.hasPausedFor(onRoute);
  }
}
