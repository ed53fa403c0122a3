import type { SchedulerLike } from 'rxjs';
import { wait } from '../../util/wait';
import { CallQueue, isBefore, type Rank } from '../admission/CallQueue';
import type { Lane } from './Lane';
import type { PacedCall } from './PacedCall';

/** Where a pacer's calls are while they are not running. Each is in one queue. */
export class WaitingRoom {
  /** A queue for the server, and one for each route in trouble, whose calls must not block those of other routes. */
  readonly queues = new Map<Lane, CallQueue<PacedCall>>();
  /** Calls that sit out a backoff of their own. */
  readonly #resting = new CallQueue<PacedCall>();
  readonly #standingBack = new Set<PacedCall>();

  constructor(
    private readonly server: Lane,
    private readonly scheduler: SchedulerLike,
  ) {
    this.queues.set(server, new CallQueue());
  }

  get size(): number {
    return [...this.queues.values()].reduce((sum, { size }) => sum + size, this.#resting.size);
  }

  /** The queue for a route's calls. It makes one for a route in trouble, whose pause the gate must then watch. */
  queueFor(route: Lane): CallQueue<PacedCall> {
    const lane = route.isWell ? this.server : route;
    if (!this.queues.has(lane)) this.queues.set(lane, new CallQueue());
    return this.queues.get(lane)!;
  }

  /** @param standsBack - Whether it lets all others go first, for as long as its pause lasts. */
  add(call: PacedCall, standsBack = false): void {
    if (standsBack) this.#standingBack.add(call);
    call.waitIn(this.queueFor(call.route), standsBack);
  }

  rest(call: PacedCall, ms: number, then: () => void): void {
    call.waitIn(this.#resting);
    call.timer = wait(this.scheduler, ms, () => {
      then();
      call.gate.update();
    });
  }

  /** Ends the backoffs of some calls. */
  wake(isMeant: (call: PacedCall) => boolean): void {
    for (const call of this.#resting.toArray()) if (isMeant(call)) this.add(call);
  }

  /** The call that goes next: the first of those whose routes are open, or else the one whose route opens soonest. */
  next(now: number): PacedCall | undefined {
    this.#tidy();
    // In the pause of one route, a call stands back only among that route's calls.
    const rankOf = (call: PacedCall): Rank => (this.server.pause ? call : call.ownRank);
    let next: PacedCall | undefined;
    let nextAt = Infinity;
    for (const { head } of this.queues.values()) {
      if (!head) continue;
      const at = Math.max(now, head.route.opensAt());
      if (!next || at < nextAt || (at === nextAt && isBefore(rankOf(head), rankOf(next)))) [next, nextAt] = [head, at];
    }
    return next;
  }

  /** Moves calls to the places that they now belong in, and drops the queues of routes that need none. */
  #tidy(): void {
    const { server, queues } = this;
    for (const call of this.#standingBack) {
      if (call.isStandingBack && (server.pause || call.route.pause)) continue;
      this.#standingBack.delete(call);
      if (call.isStandingBack) this.add(call);
    }
    for (let call; (call = queues.get(server)!.head) && !call.route.isWell;) this.add(call, call.isStandingBack);
    for (const [lane, { size }] of queues)
      if (lane !== server && !size && !(lane.pause && lane.calls)) queues.delete(lane);
  }
}
