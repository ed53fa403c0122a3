import type { Lane } from '../Lane';
import type { Flight } from '../Lanes';
import { isTooLong, type PatienceSettings } from '../Patience';
import { mayBeLimit, type Setback } from '../Setback';
import type { Tally } from './FailureRun';
import { History } from './History';

/** The weight of failures in a row that shows an outage while other calls have yet to answer. */
const OUTAGE_WEIGHT = 4;
/** The different calls that it takes where they fail as bad inputs are known to. */
const CALLS_IF_BAD = 3;
/** The default retries, which a backoff spreads over its span. */
const RETRIES = 7;
const POWER = 5;
/** In ms. The shortest span is also at least this many latencies. */
const SPAN = { latencies: 50, manyFail: 45_000, longest: 120_000 };
/** Where more than this share of new calls fail, they may be meeting an outage of a part of the server. */
const MANY = 0.035;
/** In ms. */
const BACKOFF = { first: 10, longest: 3000 };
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

/** Decides whose fault a failure is: the server's, a route's, or the call's own. */
export class Blame {
  readonly #server: Lane;
  readonly #settings: PatienceSettings;
  /** The route that was last refused, and the one that was last told to wait, with no success since. */
  #refusedRoute: Lane | undefined;
  #waitingRoute: Lane | undefined;
  #refusalsInARow = Infinity;
  /** How the last call to be given up failed, and how bad inputs are known to. */
  #givenUp: { form: unknown; at: number } | undefined;
  #badForm: unknown;

  constructor(server: Lane, settings: PatienceSettings) {
    this.#server = server;
    this.#settings = settings;
  }

  onSuccess(history: History | undefined, now: number): void {
    if (history) this.#server.traffic.countFailures(Math.min(history.failures, 4) - 1);
    if (this.#givenUp && now < this.#givenUp.at + PROOF.ms) this.#badForm = this.#givenUp.form;
    if (history && formOf(history.setback) === this.#badForm) this.#badForm = undefined;
    this.#givenUp = this.#waitingRoute = undefined;
  }

  onGiveUp({ failures, setback }: History, now: number): void {
    if (failures >= PROOF.failures) this.#givenUp = { form: formOf(setback), at: now };
  }

  /** Takes a failure in, and slows or pauses a lane if it is that lane's. It gives the call's history with it added. */
  hear(before: History | undefined, flight: Flight, setback: Setback, now: number): History {
    const server = this.#server;
    const { route, onRoute, onServer } = flight;
    const history = before ?? new History(flight, server.traffic, now);
    history.add(flight, setback, server.traffic);
    const isNews = !this.#hasPausedFor(flight);
    const { weight } = history;
    if (server.pause?.isProbe(onServer) || route.pause?.isProbe(onRoute)) history.failedProbes++;
    server.fail(onServer, setback, !before, now);
    route.fail(onRoute, setback, !before, now);

    if (isNews) {
      const witness = history.isSuspect ? undefined : { call: history, route };
      server.run.add({ serial: onServer.serial, at: now, weight, ...witness });
      route.run.add({ serial: onRoute.serial, at: now, weight, ...witness });
    }
    history.isPaced = false;
    history.hadCompany = server.traffic.inFlight > 0 || server.traffic.lastSuccessAt > onServer.at;
    if (history.isSuspect && (!setback.statedWait || history.refusals > 1)) {
      if (history.isBad || setback.statedWait) for (const { pace } of [server, route]) pace.acquit(history);
      return history;
    }
    if (mayBeLimit(setback) && formOf(setback) !== this.#badForm && !this.#server.pause?.isDown && !route.pause?.isDown)
      history.isPaced = this.#slowDown(history, isNews, now);
    const lane = setback.statedWait ? this.#laneToWait(history) : isNews ? this.#laneInOutage(history) : undefined;
    lane?.hold(setback, history.hadCompany, now);
    return history;
  }

  /** @param isFinal - Whether the calls in flight have had time to show an outage. */
  judge(history: History, maxRetries: number, isFinal: boolean, now: number): Verdict {
    const { flight, setback, isSuspect } = history;
    const { traffic } = this.#server;
    if (!setback.isSafeToRepeat || isTooLong(setback.statedWait, this.#settings)) return FAIL;
    const isKnownBad = formOf(setback) === this.#badForm;
    if (this.#hasPausedFor(flight) && !history.isBad && !(isKnownBad && setback.statedWait && !history.hadCompany)) {
      if (!isSuspect) history.retriesUsed = history.totalWeight = 0;
      const { kind, statedWait } = setback;
      const hasHadItsTurn = history.failedProbes >= (kind === 'refusal' && !statedWait ? REFUSED_PROBES : 1);
      const standsBack = hasHadItsTurn || (statedWait && history.hadCompany);
      return { action: standsBack ? 'stand back' : 'retry', delay: isSuspect ? statedWait : 0 };
    }

    const isLasting =
      (isSuspect && now - history.firstFailedAt > this.#settings.patience) ||
      (isKnownBad && (history.isBad || !history.hadCompany));
    const isCharged = setback.kind === 'refusal' ? isLasting : !history.isPaced;
    if (isCharged && history.retriesUsed + history.weight > maxRetries) {
      const mayBeOutage = !isFinal && !isSuspect && traffic.inFlight && traffic.proven.serial < flight.onServer.serial;
      return mayBeOutage ? { action: 'judge again', delay: Math.ceil(2 * traffic.latency) } : FAIL;
    }
    if (isCharged) history.retriesUsed += history.weight;
    if (!history.totalWeight) history.since = now;

    const to = (history.totalWeight += history.weight);
    const progress = to + history.weight > RETRIES ? 1 : (to / RETRIES) ** POWER;
    const spread = isCharged && !isKnownBad ? history.since + progress * this.#spanOf(history) - now : 0;
    const backoff = Math.min(BACKOFF.longest, BACKOFF.first * 2 ** to) * (1 - setback.chance / 2);
    const delay = Math.max(backoff, spread);
    return { action: 'retry', delay: Math.max(setback.statedWait, Math.ceil(delay)) };
  }

  #hasPausedFor({ route, onRoute, onServer }: Flight): boolean {
    return this.#server.hasPausedFor(onServer) || route.hasPausedFor(onRoute);
  }

  /** A route that is refused twice running is slowed alone. Refusals on different routes slow all calls. */
  #slowDown(history: History, isNews: boolean, now: number): boolean {
    const { flight, setback, totalWeight } = history;
    const { route, onRoute, onServer } = flight;
    if (isNews) {
      this.#refusalsInARow = (this.#refusedRoute ?? route) === route ? this.#refusalsInARow + 1 : 1;
      this.#refusedRoute = route;
    }
    const isShared =
      !!this.#server.pause || (this.#refusalsInARow < 5 && (isNews || !route.pause || route.calls === 1));
    const [lane, send] = isShared ? [this.#server, onServer] : [route, onRoute];
    if (setback.kind !== 'timeout') return lane.pace.onRefusal(history, send, setback, isNews && totalWeight > 0, now);
    lane.pace.onTimeout(send, now);
    return false;
  }

  #laneToWait({ flight, setback }: History): Lane | undefined {
    const server = this.#server;
    const { route, onServer } = flight;
    if (isTooLong(setback.statedWait, this.#settings) && server.traffic.proven.serial > onServer.serial)
      return undefined;
    const isShared = !!server.pause || (this.#waitingRoute ?? route) !== route;
    this.#waitingRoute = route;
    return isShared ? server : route;
  }

  #laneInOutage({ flight, setback }: History): Lane | undefined {
    const server = this.#server;
    const { route, onRoute, onServer } = flight;
    const isOutage = ({ weight, calls }: Tally, inFlight: number, leastCalls: number): boolean =>
      calls >= (formOf(setback) === this.#badForm ? CALLS_IF_BAD : inFlight ? 2 : leastCalls) &&
      weight >= (inFlight ? OUTAGE_WEIGHT : leastCalls);

    const all = server.run.tally(onServer, server.traffic.inFlight);
    if (isOutage(all, server.traffic.inFlight, setback.kind === 'error' ? 2 : 1))
      return all.routes > 1 ? server : route;
    return isOutage(route.run.tally(onRoute, route.traffic.inFlight), route.traffic.inFlight, 2) ? route : undefined;
  }

  /** The ms over which a call's retries are spread. They must outlast what may be an outage that nothing confirms. */
  #spanOf({ isBad, isOutrun, isInBatch, setback }: History): number {
    const { latency, failureShare } = this.#server.traffic;
    const isAlone = !isOutrun && !isBad && (isInBatch || setback.kind !== 'error');
    const usual = failureShare > MANY && isInBatch ? SPAN.manyFail : Math.min(SPAN.manyFail, SPAN.latencies * latency);
    return Math.min(this.#settings.patience, isAlone ? SPAN.longest : usual);
  }
}

function formOf({ status, kind }: Setback): unknown {
  return status ?? kind;
}
