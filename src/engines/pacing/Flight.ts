import type { Lane } from './Lane';
import type { Setback } from './Setback';
import type { Send } from './Traffic';

/** One attempt, which both of its lanes count: its route's and the server's. */
export class Flight {
  readonly onRoute: Send;
  readonly onServer: Send;

  constructor(
    readonly route: Lane,
    private readonly server: Lane,
    now: number,
  ) {
    this.onRoute = route.send(now);
    this.onServer = server.send(now);
  }

  get isProbe(): boolean {
    return !!(this.server.pause?.isProbe(this.onServer) || this.route.pause?.isProbe(this.onRoute));
  }

  /** Whether one of its lanes is paused, or has been since it was sent. Its failure is then no news. */
  get isUnderPause(): boolean {
    return this.server.hasPausedFor(this.onServer) || this.route.hasPausedFor(this.onRoute);
  }

  get isDown(): boolean {
    return !!(this.server.pause?.down || this.route.pause?.down);
  }

  /** If one of its lanes is down, when the answers are due that could bring that back. */
  get answersDue(): number {
    const pause = this.server.pause?.down ? this.server.pause : this.route.pause;
    return pause?.down ? pause.answersDue : -Infinity;
  }

  /** The attempt as one of its lanes counts it. */
  on(lane: Lane): Send {
    return lane === this.route ? this.onRoute : this.onServer;
  }

  succeed(now: number): void {
    this.server.succeed(this.onServer, now);
    this.route.succeed(this.onRoute, now);
  }

  fail(setback: Setback, now: number): void {
    this.server.fail(this.onServer, setback, now);
    this.route.fail(this.onRoute, setback, now);
  }

  abandon(): void {
    this.server.abandon(this.onServer);
    this.route.abandon(this.onRoute);
  }
}
