import { Observable, Subscription } from 'rxjs';
import { fromInputs, settleEach } from 'rxjs-steady';
import { Backend } from './Backend';
import { chance } from './chance';
import type { Client, Contender } from './contenders';
import { EPOCH } from './failures';
import type { Scene } from './Scene';
import { VirtualClock } from './VirtualClock';

/** The clients are made this long before the batch, and are idle meanwhile. */
const IDLE = 3_600_000;
/** A play that takes more steps than this for each input is spinning, and is cut short. */
const MOST_STEPS = 2000;

/** What happened in a play. Times are ms since the batch began, in rising order. */
export class Log {
  readonly sent: number[] = [];
  readonly succeeded: number[] = [];
  /** Requests that the server had no room for, or was down for. Noise and bad inputs are not among them. */
  readonly refused: number[] = [];
  /** Values that came out of `settleEach`. */
  readonly delivered: number[] = [];
  readonly deliveredByClient: number[][] = [];
  /** Refused requests that were sent before their client had seen any refusal, or any of that outage. */
  unwarned = 0;
  /** The most times that one bad input was sent. */
  mostSendsOfBad = 0;
  /** When the last client ended, or `Infinity` if one never did. */
  end = Infinity;
  timersLeft = 0;
}

/** One scene, played by one contender. */
export class Play {
  readonly log = new Log();
  readonly clock = new VirtualClock(EPOCH);
  readonly clients: readonly Client[];
  private readonly backend: Backend;
  private readonly random: () => number;
  private readonly batches = new Subscription();
  private running: number;
  private stepsLeft: number;

  constructor(
    private readonly scene: Scene,
    contender: Contender,
  ) {
    this.backend = new Backend(scene);
    this.random = chance(scene.seed, 'network');
    this.running = scene.clients ?? 1;
    this.stepsLeft = scene.inputs * MOST_STEPS;
    this.clock.elapsed = -IDLE;
    this.clients = Array.from({ length: this.running }, (_, index) =>
      contender({ scheduler: this.clock, random: chance(scene.seed, `client ${index}`) }),
    );
    this.clock.elapsed = 0;
    this.clients.forEach((client, index) => this.start(client, index));
  }

  /** Runs the next task, and says whether the play goes on. */
  step(): boolean {
    if (this.running > 0 && this.stepsLeft-- > 0 && this.clock.step()) return true;
    this.batches.unsubscribe();
    this.log.timersLeft = this.clock.pending;
    return false;
  }

  finish(): Log {
    while (this.step());
    return this.log;
  }

  private start({ protect, protectRoute }: Client, index: number): void {
    const { scene, log, clock, clients } = this;
    const shareOf = (total: number): number => Math.ceil((total - index) / clients.length);
    const inputs = Array.from({ length: shareOf(scene.inputs) }, (_, nth) => nth * clients.length + index);
    const warnings = new Map<unknown, number>();
    const delivered: number[] = (log.deliveredByClient[index] = []);
    const task = (input: number): Observable<unknown> =>
      this.request(input, warnings).pipe(scene.routeOf && protectRoute ? protectRoute(scene.routeOf(input)) : protect);
    const batch = fromInputs(inputs)
      .pipe(settleEach(task, shareOf(scene.concurrency)))
      .subscribe({
        next: ({ status }) => {
          if (status === 'rejected') return;
          log.delivered.push(clock.elapsed);
          delivered.push(clock.elapsed);
        },
        complete: () => --this.running || (log.end = clock.elapsed),
      });
    this.batches.add(batch);
  }

  /** @param warnings - For the limit and for each outage, when this client first saw a refusal. */
  private request(input: number, warnings: Map<unknown, number>): Observable<unknown> {
    const { scene, log, clock, backend, random } = this;
    let sends = 0;

    return new Observable((subscriber) => {
      const sentAt = clock.elapsed;
      const oneWay = (scene.latency * (1 + random())) / 16;
      log.sent.push(sentAt);
      if (scene.badInputs.has(input)) log.mostSendsOfBad = Math.max(log.mostSendsOfBad, ++sends);

      const noteRefusal = (reason: unknown): void => {
        log.refused.push(clock.elapsed);
        if (!warnings.has(reason)) warnings.set(reason, clock.elapsed);
        if (sentAt < warnings.get(reason)!) log.unwarned++;
      };
      const arrive = (): void => {
        const { at, value, error, refusedBy } = backend.answer(input, sentAt, clock.elapsed);
        task = clock.after(at - clock.elapsed, () => {
          if (refusedBy) noteRefusal(refusedBy);
          if (error) return subscriber.error(error);
          log.succeeded.push(clock.elapsed);
          subscriber.next(value);
          subscriber.complete();
        });
      };

      let task = clock.after(oneWay, arrive);
      return () => clock.cancel(task);
    });
  }
}
