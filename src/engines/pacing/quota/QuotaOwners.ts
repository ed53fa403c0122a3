import type { AnnouncedQuota } from '../../../failures/waits/readQuotas';
import type { Flight } from '../Flight';
import type { Lane } from '../Lane';

/** Most quotas that are kept. */
const MOST_KEPT = 32;

/** Finds the lane that keeps to each quota: its route's, until a second route announces the same one. */
export class QuotaOwners {
  readonly #byName = new Map<string, Lane>();
  /** Whether two routes have shown that they count apart, though their quotas have one name. */
  #isForEachRoute = false;

  constructor(private readonly server: Lane) {}

  hear(announced: AnnouncedQuota, flight: Flight, now: number): void {
    const { route } = flight;
    const owners = this.#byName;
    const first = owners.get(announced.name) ?? route;
    if (first !== route && first !== this.server) this.#isForEachRoute ||= first.isAnotherCounter(announced, now);
    const name = this.#isForEachRoute && first !== route ? `${announced.name} ${route.name}` : announced.name;
    const before = owners.get(name) ?? route;
    const owner = before === route ? route : this.server;
    if (before !== owner) this.#drop(name);
    if (owners.set(name, owner).size > MOST_KEPT) this.#drop(owners.keys().next().value!);
    owner.hearQuota(name, announced, flight.on(owner), now);
  }

  #drop(name: string): void {
    this.#byName.get(name)!.dropQuota(name);
    this.#byName.delete(name);
  }
}
