import type { SetbackKind } from './Setback';
import type { Send, Traffic } from './Traffic';

/** The gap between probes, as a share of the time paused so far. It bounds how late the server's return is seen. */
const GAP_SHARE = 0.25;
const LONGEST_GAP = 3000;
const SHORTEST_GAP = 20;
/** While down, the ms between probes. */
const DOWN_GAP = 1000;

/** A time in which only probes are sent, one at a time. */
export class Pause {
  readonly firstSerial: number;
  /** The probe that has no answer yet. */
  probe: Send | undefined;
  nextProbeAt = 0;
  isDown = false;
  readonly #traffic: Traffic;

  constructor(
    traffic: Traffic,
    public startedAt: number,
    /** The attempt whose failure began it. */
    readonly cause: Send,
    readonly kind: SetbackKind,
    /** Whether it may be a limit's doing, and so has something to teach of the pace. */
    readonly isLimit: boolean,
  ) {
    this.#traffic = traffic;
    this.firstSerial = traffic.sent;
  }

  /** Sets the time of the next probe. Chance spreads those of many clients. */
  planProbe(now: number, patienceLeft: number, chance: number): void {
    const { probe } = this;
    this.probe = undefined;
    if (this.isDown) {
      const due = (probe?.at ?? now) + DOWN_GAP;
      this.nextProbeAt = due > now ? due : now + DOWN_GAP;
    } else {
      const gap = Math.max((now - this.startedAt) * GAP_SHARE, Math.min(this.#traffic.latency / 2, 250));
      const spread = Math.min(gap, LONGEST_GAP, patienceLeft / 2) * (1 - chance / 4);
      this.nextProbeAt = now + Math.max(SHORTEST_GAP, spread);
    }
  }
}
