import type { Lane } from '../Lane';
import { isTooLong, type PatienceSettings } from '../pause/Patience';
import { OUTAGE_WEIGHT, type Tally } from './FailureRun';
import type { History } from './History';

/** A route that has had this many refusals in a row, and no other route any, is slowed alone. */
const ROUTE_STREAK = 5;

/** Finds how far a failure reaches, to one route or to the whole server, and slows or pauses that lane. */
export class Scope {
  /** The route that was last refused, and how often in a row. The first to be refused is slowed alone at once. */
  #refused: Lane | undefined;
  #streak = ROUTE_STREAK;
  /** The route that was last paused, with no success since. */
  #held: Lane | undefined;

  constructor(
    private readonly server: Lane,
    private readonly settings: PatienceSettings,
  ) {}

  onSuccess(): void {
    this.#held = undefined;
  }

  /**
   * Gives whether the failure is put down to the rate.
   * @param isNews - Whether it came outside a pause.
   */
  slowDown(history: History, isNews: boolean, now: number): boolean {
    const { flight, setback } = history;
    const { route } = flight;
    if (!setback.mayBeLimit) return false;
    if (isNews) {
      this.#streak = (this.#refused ?? route) === route ? this.#streak + 1 : 1;
      this.#refused = route;
    }
    const lane = this.server.pause || (isNews && this.#streak < ROUTE_STREAK) ? this.server : route;
    return lane.slowDown(flight.on(lane), setback, now);
  }

  /** A wait that is too long to sit out was meant for its call alone, if a later call has succeeded. */
  keepWait({ flight, setback, hadCompany }: History, isApart: boolean, now: number): void {
    const { server } = this;
    const { route, onServer } = flight;
    if (isTooLong(setback.statedWait, this.settings) && server.traffic.proven.serial > onServer.serial) return;
    this.#laneToHold(route, isApart).hold(setback, hadCompany, now);
  }

  /** Pauses a lane whose failures in a row are too many for chance, or are all that is left of its calls. */
  findOutage({ flight, setback }: History, isApart: boolean, looksBad: boolean, now: number): void {
    const { server } = this;
    const { route, onRoute, onServer } = flight;
    const isOutage = ({ traffic: { inFlight } }: Lane, { weight, calls }: Tally, leastCalls: number): boolean =>
      calls >= (looksBad ? OUTAGE_WEIGHT : inFlight ? 2 : leastCalls) &&
      weight >= (inFlight ? OUTAGE_WEIGHT : leastCalls);

    const all = server.run.tally(onServer, server.traffic.inFlight);
    // One call is enough if its error blames the server, but never while other routes' calls may yet succeed.
    if (isOutage(server, all, setback.kind === 'error' ? 2 : 1)) {
      (all.routes > 1 ? server : this.#laneToHold(route, isApart)).hold(setback, false, now);
    } else if (isOutage(route, route.run.tally(onRoute, route.traffic.inFlight), 2)) {
      this.#laneToHold(route, isApart).hold(setback, false, now);
    }
  }

  /** A pause holds its route, until a second route meets one with no success between. */
  #laneToHold(route: Lane, isApart: boolean): Lane {
    if (isApart) return route;
    const isShared = this.server.pause || (this.#held ?? route) !== route;
    this.#held = route;
    return isShared ? this.server : route;
  }
}
