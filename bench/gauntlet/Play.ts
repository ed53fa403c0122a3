import { Observable, Subscription } from 'rxjs';
import { fromInputs, settleEach } from 'rxjs-steady';
import { chance } from './chance';
import type { Client, Contender } from './contenders';
import type { Scene } from './Scene';
import type { Server } from './servers';
import { VirtualClock } from './VirtualClock';

/** A whole second, far from 0, as a real clock is. */
export const EPOCH = Date.UTC(2030, 0, 1);
/** The clients are made this long before the batch, and are idle meanwhile. */
const IDLE = 3_600_000;
/** A play that takes more steps than this for each input is spinning, and is cut short. */
const MOST_STEPS = 2000;

/** What happened in a play. Times are ms since the batch began, in rising order. */
export class Log {
  readonly sent: number[] = [];
  readonly succeeded: number[] = [];
  /** Requests that the server had no room for, or was down for. Noise and doomed inputs are not among them. */
  readonly refused: number[] = [];
  /** Values that came out of `settleEach`. */
  readonly delivered: number[] = [];
  readonly deliveredByClient: number[][] = [];
  /** Refused requests that were sent before their client had seen any refusal, or any of that outage. */
  unwarned = 0;
  /** The most times that one doomed input was sent. */
  mostSendsOfDoomed = 0;
  /** When the last client ended, or `Infinity` if one never did. */
  end = Infinity;
  timersLeft = 0;
}

/** One scene, played by one contender. */
export class Play {
  readonly log = new Log();
  readonly clock = new VirtualClock(EPOCH);
  readonly clients: readonly Client[];
  private readonly server: Server;
  private readonly random: () => number;
  private readonly batches = new Subscription();
  private running: number;
  private stepsLeft: number;

  constructor(
    private readonly scene: Scene,
    contender: Contender,
  ) {
    this.server = scene.server();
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

  private start({ protect }: Client, index: number): void {
    const { scene, log, clock, clients } = this;
    const shareOf = (total: number): number => Math.ceil((total - index) / clients.length);
    const inputs = Array.from({ length: shareOf(scene.inputs) }, (_, nth) => nth * clients.length + index);
    const warnings = new Map<number, number>();
    const delivered: number[] = (log.deliveredByClient[index] = []);
    const batch = fromInputs(inputs)
      .pipe(settleEach((input) => protect(this.request(input, warnings)), shareOf(scene.concurrency)))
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

  /** @param warnings - For each of the server's spells, when this client first saw a refusal. */
  private request(input: number, warnings: Map<number, number>): Observable<number> {
    const { scene, log, clock, server, random } = this;
    const isDoomed = scene.doomedInputs.has(input);
    let sends = 0;

    return new Observable((subscriber) => {
      const sentAt = clock.elapsed;
      const oneWay = (scene.latency * (1 + random())) / 16;
      log.sent.push(sentAt);
      if (isDoomed) log.mostSendsOfDoomed = Math.max(log.mostSendsOfDoomed, ++sends);

      const succeed = (): void => {
        log.succeeded.push(clock.elapsed);
        subscriber.next(input);
        subscriber.complete();
      };
      const noteRefusal = (spell: number): void => {
        log.refused.push(clock.elapsed);
        if (!warnings.has(spell)) warnings.set(spell, clock.elapsed);
        if (sentAt < warnings.get(spell)!) log.unwarned++;
      };
      const arrive = (): void => {
        const time = clock.elapsed;
        const wait = server.wait(time);
        if (wait > 0 || isDoomed || (scene.noise && random() < scene.noise)) {
          const error = scene.fail(EPOCH + time, wait);
          const spell = server.spell?.(time) ?? 0;
          task = clock.after(oneWay, () => {
            if (wait > 0) noteRefusal(spell);
            subscriber.error(error);
          });
        } else {
          const end = sentAt + scene.latencies[input]!;
          server.take?.(time, end);
          task = clock.after(end - time, succeed);
        }
      };

      let task = clock.after(oneWay, arrive);
      return () => clock.cancel(task);
    });
  }
}
