import type { Flight } from '../Flight';
import type { Lane } from '../Lane';
import { DOWN_GAP } from '../pause/Down';
import { isTooLong, type PatienceSettings } from '../pause/Patience';
import type { Setback } from '../Setback';
import { BadInputs } from './BadInputs';
import { History } from './History';
import { Scope } from './Scope';

/** More failures than this before a success were an outage, and say nothing of the usual share. */
const COUNTED_RETRIES = 3;

/** What becomes of a call that has failed, after `delay` ms. One that stands by then waits for a place to come free. */
export interface Verdict {
  readonly action: 'retry' | 'stand by' | 'judge again' | 'fail';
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
    const history = before ?? new History(flight, this.server.traffic);
    history.add(flight, setback, this.server);
    const isNews = !flight.isUnderPause;
    const isApart = this.#isApart(history);
    flight.fail(setback, now);
    if (!before && !history.failedProbes) this.#countFailures(history, 1);
    if (isNews) this.#addToRuns(history, isApart, now);

    // A suspect's failure is its own, and so is the wait that comes with it if it has been refused before.
    if (history.isSuspect && (!setback.statedWait || history.refusals > 1)) return history;
    const looksBad = this.looksBad(history);
    if (!looksBad && !flight.isDown && this.#scope.slowDown(history, isNews, now)) history.blameRate();
    if (setback.statedWait) this.#scope.keepWait(history, isApart, now);
    else if (isNews) this.#scope.findOutage(history, isApart, looksBad, now);
    return history;
  }

  /** @param isFinal - Whether the calls in flight have had time to show how the server is. */
  judge(history: History, maxRetries: number, isFinal: boolean, now: number): Verdict {
    const { flight, setback, backoff, isSuspect, weight } = history;
    const { kind, statedWait } = setback;
    const { traffic } = this.server;
    if (!setback.isSafeToRepeat || isTooLong(statedWait, this.settings)) return FAIL;

    const awaited = isFinal ? 0 : this.awaitsAnswersFor(history, now);
    if (awaited && flight.isDown) return { action: 'judge again', delay: awaited };

    // A pause answers for a failure, unless the call is a bad input, which must end to make room for others.
    if (flight.isUnderPause && !history.isBad && !(statedWait && this.#isKnownBad(history))) {
      if (!isSuspect) backoff.clear();
      return { action: 'retry', delay: Math.max(isSuspect ? statedWait : 0, flight.isDown ? DOWN_GAP : 0) };
    }

    const usesRetry = this.#usesRetry(history, now);
    if (usesRetry && backoff.isExhaustedBy(weight, maxRetries)) {
      const mayBeOutage = !isSuspect && traffic.proven.serial < flight.onServer.serial;
      return mayBeOutage && awaited ? { action: 'judge again', delay: awaited } : FAIL;
    }
    const least = backoff.next(weight, setback, usesRetry, now);
    const delay = Math.max(least, this.#spreadWait(history, history.spanOfRetries(this.server), now));
    return { action: isSuspect && (kind === 'refusal' || kind === 'unavailable') ? 'stand by' : 'retry', delay };
  }

  /** For how many more ms the calls in flight may yet show an outage, or that a lane which is down has come back. */
  awaitsAnswersFor({ flight }: History, now: number): number {
    const { inFlight, answersWithin } = this.server.traffic;
    if (flight.isUnderPause) return Math.max(0, Math.ceil(flight.answersDue - now));
    return inFlight ? answersWithin : 0;
  }

  /** The ms that a call must rest on after its backoff, if others have begun to fail meanwhile. */
  restLeft(history: History, now: number): number {
    return this.#spreadWait(history, history.spanAmongFailures(this.server.traffic), now);
  }

  #spreadWait(history: History, span: number, now: number): number {
    const isSpread = this.#usesRetry(history, now) && !this.looksBad(history);
    return isSpread ? history.backoff.waitWithin(Math.min(this.settings.patience, span), now) : 0;
  }

  #usesRetry(history: History, now: number): boolean {
    const { patience } = this.settings;
    // Whatever the fault, a call must end that has failed for a whole patience with no success at all, and no pause.
    if (now - Math.max(history.firstSentAt, this.server.traffic.lastSuccessAt) > patience) return true;
    const { flight, setback } = history;
    const isLimit = setback.kind === 'unavailable' && (flight.route.hasVagueLimit || this.server.hasVagueLimit);
    if (setback.kind !== 'refusal' && !isLimit) return !history.isRatesFault;
    // A refusal may pass however often it comes, and so may a bare 503 where that is how the limit refuses.
    return now - history.suspectSince > patience || this.#isKnownBad(history);
  }

  /** A call with no others beside it can never be outrun, so its likeness to known bad inputs must do. */
  #isKnownBad(history: History): boolean {
    return this.looksBad(history) && (history.isBad || !history.hadCompany);
  }

  /**
   * Whether the call's route was already failing when another route sent a call that succeeded, and so says nothing of
   * the server. If this call is all that there is to the route, what counts instead is whether the call is a suspect.
   */
  #isApart({ flight: { route }, firstSentAt }: History): boolean {
    const { since } = route.run;
    return since <= this.server.traffic.proven.at && (route.calls > 1 || since < firstSentAt);
  }

  #addToRuns(history: History, isApart: boolean, now: number): void {
    const { flight, weight, isSuspect } = history;
    const { route } = flight;
    const staleBefore = flight.onServer.at - this.server.traffic.hangsAfter;
    for (const lane of [this.server, route]) {
      const call = isSuspect || (isApart && lane !== route) ? undefined : history;
      lane.run.add({ serial: flight.on(lane).serial, at: now, weight, route, call }, staleBefore);
    }
  }

  #countFailures({ flight }: History, count: number): void {
    for (const { traffic } of [this.server, flight.route]) traffic.countFailures(count);
  }
}
