import type { Observable } from 'rxjs';
import type { PacerEvent, PacerState } from '../engines/pacing/events';
import { PacerGate } from '../engines/pacing/PacerGate';
import { toPacerSettings, type PacerOptions } from './pacerOptions';

/** A pacer's condition as plain data. */
export interface PacerSnapshot {
  readonly state: PacerState;
  readonly running: number;
  /** The calls that wait to be sent, or sent again. */
  readonly queued: number;
  /** The calls a second that it has learnt to send, or `null` if it holds to no rate of its own. */
  readonly perSecond: number | null;
  /** The calls at once that it has learnt to send, or `null` if it holds to no number of its own. */
  readonly concurrency: number | null;
  /** The ms until the next probe may go: 0 while one runs, and unless it is paused or down. */
  readonly retryAfter: number;
}

/**
 * What is known of one server's limits and health. Make one, keep it, and pass it to `steady` in every call to that
 * server. It holds a timer only while a call waits or probes, or someone subscribes to `state$`, which alone keeps no process alive.
 *
 * ```text
 * flowing ── refusal or outage ──▶ paused ── patience runs out ──▶ down
 *    ▲                             │   ▲                            │
 *    └─── no limit is met ─── paced ◀──┴────── a probe succeeds ────┘
 * ```
 *
 * One route's trouble shows in `state` until another route succeeds. While it is down, calls that arrive during a probe
 * wait for its outcome. A known `rate` that holds the first probe back uses up no patience.
 *
 * @example
 * const api = new Pacer();
 *
 * @see {@link steady}
 */
export class Pacer {
  /** The current state, then each change. */
  readonly state$: Observable<PacerState>;
  /** What it does and why, for a log or a metric: each retry, pause and change of pace. */
  readonly events$: Observable<PacerEvent>;
  /**
   * A function, so that it works behind a `Proxy`.
   * @internal
   */
  readonly pacerGate: () => PacerGate;

  constructor(options: PacerOptions = {}) {
    const gate = new PacerGate(toPacerSettings('Pacer', options));
    this.pacerGate = () => gate;
    this.state$ = gate.state$;
    this.events$ = gate.events.asObservable();
  }

  /** The state now. Reading it notifies no one, so it is safe in a template. */
  get state(): PacerState {
    return this.pacerGate().state();
  }

  snapshot(): PacerSnapshot {
    const gate = this.pacerGate();
    const now = gate.now();
    const lane = gate.lanes.shown(now);
    const state = lane.state(now);
    return {
      state,
      running: gate.ceilings.running,
      queued: gate.waiting.size,
      ...(state === 'flowing' ? { perSecond: null, concurrency: null } : lane.limits()),
      retryAfter: Math.max(0, Math.ceil((lane.pause?.retryAt() ?? now) - now)),
    };
  }

  /** Forgets what it has learnt, a stated wait too, and lets waiting calls go. The known ceilings still hold. */
  reset(): void {
    this.pacerGate().reset();
  }
}
