import type { PacerEvent } from './events';
import { Lane, type LaneSettings } from './Lane';
import type { Pause } from './pause/Pause';
import { ASSUMED_LATENCY } from './Traffic';

/** Most routes that are remembered for their trouble while they have no calls. */
const MOST_IDLE = 1000;

/** A pacer's lanes: one for all its calls, and one for each route that has calls or trouble. */
export class Lanes {
  readonly server: Lane;
  readonly #settings: LaneSettings;
  /** The lane of the calls with no route. */
  readonly #unnamed: Lane;
  readonly #named = new Map<string, Lane>();
  /** The named routes that have no calls but are in trouble, oldest first. */
  readonly #idle = new Set<Lane>();
  /** A route that is well is dropped when it has no calls. The last is spared, since a serial batch comes back to it. */
  #spared: Lane | undefined;
  /** The route that was last slowed or paused. */
  #troubled: Lane | undefined;

  constructor(settings: LaneSettings) {
    this.#settings = settings;
    this.server = new Lane(undefined, settings, ASSUMED_LATENCY, 0);
    this.#unnamed = this.#make(undefined, 0);
  }

  /** A call has come. It gives the lane of its route. */
  enter(name: string | undefined, now: number): Lane {
    const route = name === undefined ? this.#unnamed : this.#find(name, now);
    this.server.enter(now);
    route.enter(now);
    return route;
  }

  /** A call has succeeded, failed for good, or been cancelled. */
  leave(route: Lane, now: number): void {
    this.server.leave(now);
    route.leave(now);
    if (route.calls || route === this.#unnamed) return;
    if (route.isWell) {
      if (this.#spared) this.#drop(this.#spared);
      this.#spared = route;
    } else if (this.#idle.add(route).size > MOST_IDLE) {
      this.#drop(this.#idle.values().next().value!);
    }
  }

  onSuccess(route: Lane): void {
    if (this.#troubled?.pause && this.#troubled !== route) this.#troubled = undefined;
  }

  /** The pause of the lane that is down, if one of a route's two lanes is. */
  downPauseOf(route: Lane): Pause | undefined {
    return this.server.pause?.down ? this.server.pause : route.pause?.down ? route.pause : undefined;
  }

  /** The lane whose state users see: the server's, unless a route's is worse and no other route has succeeded since. */
  shown(now: number): Lane {
    const route = this.#troubled;
    return route && !this.server.pause && (route.pause || this.server.state(now) === 'flowing') ? route : this.server;
  }

  reset(now: number): void {
    for (const lane of [this.server, this.#unnamed, ...this.#named.values()]) lane.reset(now);
    for (const route of this.#idle) this.#drop(route);
  }

  #find(name: string, now: number): Lane {
    const route = this.#named.get(name) ?? this.#make(name, now);
    this.#named.set(name, route);
    this.#idle.delete(route);
    if (route === this.#spared) this.#spared = undefined;
    return route;
  }

  #make(name: string | undefined, now: number): Lane {
    const tell = (event: PacerEvent): void => {
      if (event.type === 'pause' || event.type === 'pace' || event.type === 'resume') this.#troubled = route;
      this.#settings.tell(event);
    };
    const route = new Lane(name, { ...this.#settings, tell }, this.server.traffic.latency, now);
    return route;
  }

  #drop(route: Lane): void {
    this.#named.delete(route.name!);
    this.#idle.delete(route);
  }
}
