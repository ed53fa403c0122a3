import type { PacerEvent } from './events';
import { Lane, type LaneSettings } from './Lane';
import type { PatienceSettings } from './pause/Patience';
import type { Pause } from './pause/Pause';

/** Most routes that are remembered for their trouble while they have no calls. */
const MOST_IDLE = 1000;
/** A route that has had this many refusals in a row, and no other route any, is slowed alone. */
const ROUTE_STREAK = 5;

/** A pacer's lanes: one for all its calls, and one for each route that has calls or trouble. It picks whose trouble is whose. */
export class Lanes {
  readonly server: Lane;
  readonly #settings: LaneSettings;
  /** The lane of the calls with no route. */
  readonly #unnamed: Lane;
  readonly #named = new Map<string, Lane>();
  /** The named routes that have no calls but are in trouble, oldest first. */
  readonly #idle = new Set<Lane>();
  /** The route that was last slowed or paused. */
  #troubled: Lane | undefined;
  /** The route that was last to meet a wait or an outage, with no success since. */
  #held: Lane | undefined;
  /** The route that was last refused, and how often in a row. The first to be refused is slowed alone at once. */
  #refused: Lane | undefined;
  #streak = ROUTE_STREAK;

  constructor({ patience, maxWait }: PatienceSettings, onEvent: (event: PacerEvent) => void) {
    const tell = (event: PacerEvent, lane: Lane): void => {
      if (lane !== this.server && event.type !== 'down') this.#troubled = lane;
      onEvent(event);
    };
    this.#settings = { patience, maxWait, tell };
    this.server = new Lane(undefined, this.#settings);
    this.#unnamed = new Lane(undefined, this.#settings);
  }

  /** A call has come. It gives the lane of its route. */
  enter(name: string | undefined, now: number): Lane {
    let route = name === undefined ? this.#unnamed : this.#named.get(name);
    if (!route) this.#named.set(name!, (route = new Lane(name, this.#settings, this.server.traffic.latency)));
    else if (this.#idle.size) this.#idle.delete(route);
    this.server.enter(now);
    route.enter(now);
    return route;
  }

  /** A call has succeeded, failed for good, or been cancelled. */
  leave(route: Lane, now: number): void {
    this.server.leave(now);
    route.leave(now);
    if (route.calls || route === this.#unnamed) return;
    if (route.isWell && !route.run.isOn && route !== this.#refused) this.#drop(route);
    else if (this.#idle.add(route).size > MOST_IDLE) this.#drop(this.#idle.values().next().value!);
  }

  onSuccess(route: Lane): void {
    this.#held = undefined;
    if (this.#troubled?.pause && this.#troubled !== route) this.#troubled = undefined;
  }

  /**
   * The lane that a route's refusal slows.
   * @param isNews - Whether it came outside a pause.
   */
  toSlow(route: Lane, isNews: boolean): Lane {
    if (isNews) {
      this.#streak = (this.#refused ?? route) === route ? this.#streak + 1 : 1;
      this.#refused = route;
    }
    return this.server.pause || (isNews && this.#streak < ROUTE_STREAK) ? this.server : route;
  }

  /** The lane that a route's wait or outage holds: its own, until a second route meets one with no success between. */
  toHold(route: Lane): Lane {
    const isShared = this.server.pause || (this.#held ?? route) !== route;
    this.#held = route;
    return isShared ? this.server : route;
  }

  /** The pause of the lane that is down, if one of a route's two lanes is. If both are, it is the one that opens later. */
  downPauseOf(route: Lane): Pause | undefined {
    const all = this.server.pause?.lastRound && this.server.pause;
    const own = route.pause?.lastRound && route.pause;
    return own && (!all || own.opensAt() > all.opensAt()) ? own : all;
  }

  /** The lane whose state users see: the server's, unless a route's is worse and no other route has succeeded since. */
  shown(now: number): Lane {
    const route = this.#troubled;
    return route && !this.server.pause && (route.pause || this.server.state(now) === 'flowing') ? route : this.server;
  }

  reset(): void {
    for (const lane of [this.server, this.#unnamed, ...this.#named.values()]) lane.reset();
    for (const route of this.#idle) this.#drop(route);
    this.#held = this.#refused = undefined;
    this.#streak = ROUTE_STREAK;
  }

  #drop(route: Lane): void {
    this.#named.delete(route.name!);
    this.#idle.delete(route);
  }
}
