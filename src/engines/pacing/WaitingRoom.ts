import type { SchedulerLike } from 'rxjs';
import { wait } from '../../util/wait';
import { CallQueue, isBefore } from '../admission/CallQueue';
import type { Lane } from './Lane';
import type { PacedCall } from './PacedCall';

/** Where a pacer's calls are while they are not running. Each is in one queue. */
export class WaitingRoom {
  /** A queue for the server, and one for each route in trouble, whose calls must not block those of other routes. */
  readonly queues = new Map<Lane, CallQueue<PacedCall>>();
  /** Calls that sit out a backoff of their own. */
  readonly #resting = new CallQueue<PacedCall>();
  /** Calls that have sat theirs out, and wait to take the place of a call that succeeds. */
  readonly #standingBy = new CallQueue<PacedCall>();
  /** Calls that will fail, unless the answers to the calls in flight show that they should be sent again. */
  readonly #undecided = new CallQueue<PacedCall>();

  constructor(
    private readonly server: Lane,
    private readonly scheduler: SchedulerLike,
  ) {
    this.queues.set(server, new CallQueue());
  }

  get size(): number {
    let size = this.#resting.size + this.#standingBy.size + this.#undecided.size;
    for (const queue of this.queues.values()) size += queue.size;
    return size;
  }

  get firstUndecided(): PacedCall | undefined {
    return this.#undecided.head;
  }

  /** The calls that wait for their turn, in no order. */
  queued(): PacedCall[] {
    return [...this.queues.values()].flatMap((queue) => queue.toArray());
  }

  /** The queue for a route's calls. It makes one for a route in trouble, whose pause the gate must then watch. */
  queueFor(route: Lane): CallQueue<PacedCall> {
    const lane = route.isWell ? this.server : route;
    if (!this.queues.has(lane)) this.queues.set(lane, new CallQueue());
    return this.queues.get(lane)!;
  }

  add(call: PacedCall): void {
    call.waitIn(this.queueFor(call.route));
  }

  rest(call: PacedCall, ms: number, then: () => void, queue = this.#resting): void {
    call.waitIn(queue);
    call.timer = wait(this.scheduler, ms, () => {
      then();
      call.gate.update();
    });
  }

  awaitVerdict(call: PacedCall, ms: number, judge: () => void): void {
    this.rest(call, ms, judge, this.#undecided);
  }

  /**
   * A call that others have crowded out of the server would be turned away again and again, since a batch refills each
   * place as soon as it is free. So it goes as the next call succeeds, or else when that is overdue.
   */
  standBy(call: PacedCall): void {
    const { inFlight, answersWithin } = this.server.traffic;
    if (inFlight) this.rest(call, answersWithin, () => this.add(call), this.#standingBy);
    else this.add(call);
  }

  onSuccess(): void {
    if (this.#standingBy.size) this.add(this.#standingBy.head!);
  }

  /** Ends the backoffs of some calls. */
  wake(isMeant: (call: PacedCall) => boolean): void {
    for (const call of [...this.#resting.toArray(), ...this.#standingBy.toArray()]) if (isMeant(call)) this.add(call);
  }

  /** The call that goes next: the first of those whose routes are open, or else the one whose route opens soonest. */
  next(now: number): PacedCall | undefined {
    const { server, queues } = this;
    // A call whose route has met trouble since it came moves to that route's queue.
    for (let call; (call = queues.get(server)!.head) && !call.route.isWell;) this.add(call);
    let next: PacedCall | undefined;
    let nextAt = Infinity;
    if (queues.size === 1) return queues.get(server)!.head;
    for (const [lane, { head }] of queues) {
      if (head) {
        const at = Math.max(now, head.route.opensAt());
        if (!next || at < nextAt || (at === nextAt && isBefore(head, next))) [next, nextAt] = [head, at];
      } else if (lane !== server && !(lane.pause && lane.calls)) {
        queues.delete(lane);
      }
    }
    return next;
  }

  /**
   * The call to send in the turn of `next`. A probe must show whether the lane is back, and calls that keep failing must
   * not take every turn. So these turns go to the call that is least likely to fail by its own fault, or its route's.
   */
  inTurnOf(next: PacedCall, mayGo: (call: PacedCall) => boolean): PacedCall {
    const { server } = this;
    const pause = server.pause ?? next.route.pause;
    if (!pause && !(server.traffic.isFailing && next.history?.givesWay)) return next;
    // Under a limit or a quota, the first probe is the turn that is likeliest to succeed. A suspect must have it too.
    if (pause && !pause.failedProbes && (!pause.setback || next.history?.isSuspect)) return next;
    const doubtOf = ({ history, route }: PacedCall): number =>
      (history?.doubt ?? 0) + Number(!!server.pause && (!!history || route.run.isOn));
    if (!doubtOf(next)) return next;

    const isPeer = (call: PacedCall): boolean =>
      pause ? !!server.pause || call.route === next.route : call.priority === next.priority;
    // Bad inputs often come in a row, so once a few probes have failed, every other one is from the queue's far end.
    const isFromEnd = !!pause?.hasTriedEnough && pause.failedProbes % 2 === 0 && !pause.lastRound;
    const isBetter = (a: PacedCall, b: PacedCall): boolean => {
      const moreDoubt = doubtOf(a) - doubtOf(b);
      if (moreDoubt) return moreDoubt < 0;
      return isFromEnd && a.priority === b.priority ? isBefore(b, a) : isBefore(a, b);
    };
    return this.queued()
      .filter((call) => isPeer(call) && mayGo(call))
      .reduce((best, call) => (isBetter(call, best) ? call : best));
  }
}
