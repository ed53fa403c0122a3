import type { SetbackKind } from './Setback';
import type { Send, Traffic } from './Traffic';

/** The gap between probes, as a share of the time paused so far. It bounds how late the server's return is seen. */
const GAP_SHARE = 0.25;
/** In ms. Probes that are refused may count against the limit, so they may be further apart. */
const GAP = { shortest: 20, longest: 3000, longestIfRefused: 8000 };
/** The first gaps go by the latency, up to this many ms. */
const SLOW = 500;
/** Chance takes up to this share off a gap, to spread the probes of many clients. */
const JITTER = 0.25;
/** While down, the ms between probes. */
export const DOWN_GAP = 1000;

/** What a pause that may have been a limit's doing has to teach of the pace. */
export interface Lesson {
  /** The attempt whose failure began it, and the one whose success ended it. */
  readonly cause: Send;
  readonly probe: Send;
  /** In ms. */
  readonly length: number;
  /** Whether it lasted longer than it takes the calls in flight to drain. */
  readonly isLong: boolean;
  readonly isStated: boolean;
  /** Whether it began with no plain refusal. */
  readonly isVague: boolean;
}

/** A time in which only probes are sent, one at a time. */
export class Pause {
  /** The probe that has no answer yet. */
  probe: Send | undefined;
  nextProbeAt = 0;
  isDown = false;
  /** Whether the server has stated a wait. */
  isStated = false;
  readonly #traffic: Traffic;
  readonly #firstSerial: number;

  /**
   * @param cause - The attempt whose failure began it.
   * @param isLimit - Whether it may be a limit's doing.
   */
  constructor(
    traffic: Traffic,
    public startedAt: number,
    readonly cause: Send,
    readonly kind: SetbackKind,
    readonly isLimit: boolean,
  ) {
    this.#traffic = traffic;
    this.#firstSerial = traffic.sent;
  }

  get hasProbed(): boolean {
    return this.#traffic.sent > this.#firstSerial;
  }

  /** Whether this attempt's success shows that it is over. Under a limit, one that was sent earlier had its place. */
  isEndedBy(send: Send): boolean {
    return send.serial >= this.#firstSerial || (!this.isLimit && send.at >= this.cause.at);
  }

  lessonOf(probe: Send): Lesson | undefined {
    if (!this.isLimit || this.isDown) return undefined;
    const { cause, isStated } = this;
    const length = probe.at - this.startedAt;
    const isLong = length >= 2 * this.#traffic.latency;
    return { cause, probe, length, isLong, isStated, isVague: this.kind !== 'refusal' };
  }

  /** Sets the time of the next probe, at the start or when one has failed. */
  planProbe(now: number, patienceLeft: number, chance: number): void {
    const { probe } = this;
    this.probe = undefined;
    if (this.isDown) {
      const due = (probe?.at ?? now) + DOWN_GAP;
      this.nextProbeAt = due > now ? due : now + DOWN_GAP;
    } else {
      const paused = now - this.startedAt;
      const latency = Math.min(this.#traffic.latency, SLOW);
      const wanted = Math.max(paused * GAP_SHARE, Math.min(paused, 2 * latency), latency / 2);
      const gap = Math.min(wanted, this.kind === 'refusal' ? GAP.longestIfRefused : GAP.longest, patienceLeft / 2);
      this.nextProbeAt = now + Math.max(GAP.shortest, gap * (1 - chance * JITTER));
    }
  }

  /** A probe that comes sooner than the rate allows would be refused. */
  keepGap(now: number, gap: number): void {
    this.nextProbeAt = Math.max(this.nextProbeAt, now + Math.min(gap, GAP.longest));
  }

  /** No probe is spent before the time that the end is expected, and from then on they are close together. */
  expectEnd(now: number, time: number, gap: number, isFirst: boolean): void {
    if (time <= this.startedAt) return;
    const soon = now + Math.min(GAP.longest, Math.max(gap, (now - time) / 2));
    this.nextProbeAt = isFirst ? time : Math.min(this.nextProbeAt, soon);
  }
}
