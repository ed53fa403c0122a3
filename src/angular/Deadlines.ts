import { Observable, Subject, type SchedulerLike, type Subscription } from 'rxjs';
import { wait } from '../util/wait';

/**
 * Tells when each request to one origin has been failing for too long.
 *
 * A batch that is refused all at once can take longer than that to get through, and its requests are then not failing
 * but waiting their turn. So a request's time begins anew while others that failed beside it are getting through.
 * Only requests that began before its first failure count, so later traffic cannot prolong it.
 */
export class Deadlines {
  readonly #ms: number;
  readonly #scheduler: SchedulerLike;
  readonly #recoveries = new Subject<number>();
  #tickets = 0;

  constructor(ms: number, scheduler: SchedulerLike) {
    this.#ms = ms;
    this.#scheduler = scheduler;
  }

  /** Numbers the requests as they begin. */
  nextTicket(): number {
    return this.#tickets++;
  }

  /** A request that had failed has succeeded. */
  onRecovery(ticket: number): void {
    this.#recoveries.next(ticket);
  }

  /** Emits when a request's time is up. It is to be subscribed at that request's first failure. */
  start(): Observable<void> {
    return new Observable((subscriber) => {
      const firstLater = this.#tickets;
      let movedAt = -Infinity;
      let timer: Subscription;
      const check = (): void => {
        const idle = this.#scheduler.now() - movedAt;
        // A line that moves at any steady pace within the time has also moved in its second half.
        if (idle >= 0 && idle < this.#ms / 2) timer = wait(this.#scheduler, this.#ms - idle, check);
        else subscriber.next();
      };
      timer = wait(this.#scheduler, this.#ms, check);
      subscriber.add(() => timer.unsubscribe());
      return this.#recoveries.subscribe((ticket) => {
        if (ticket < firstLater) movedAt = this.#scheduler.now();
      });
    });
  }
}
