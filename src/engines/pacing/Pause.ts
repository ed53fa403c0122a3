import type { SetbackKind } from './Setback';
import type { Send, Traffic } from './Traffic';

/** The gap between probes, as a share of the time paused so far. It bounds how late the server's return is seen. */
const GAP_SHARE = 0.25;
/** In ms. Probes that are refused may count against the limit, so they may be further apart. */
const GAP = { shortest: 20, longest: 3000, longestIfRefused: 8000 };
/** The calls in flight take so many latencies to drain. Until then the gaps double, since it may end at any moment. */
const DRAIN = 2;
/** The first gap is this share of the latency. A latency above so many ms counts as that, or probes would be too few. */
const FIRST_GAP = { share: 0.5, slowest: 500 };
/** A gap takes at most this share of the patience that is left, so that there is time for another probe. */
const PATIENCE_SHARE = 0.5;
/** Once an end is overdue, the gap is this share of the time by which it is, since the forecast may be far out. */
const OVERDUE_SHARE = 0.5;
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
  /** Whether patience has run out. */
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

  /** Whether it rests on nothing but a few errors that do not blame the server. */
  get isInDoubt(): boolean {
    return this.kind === 'error' && !this.isStated && !this.isDown;
  }

  /** Whether any call has been sent since it began. */
  get hasProbed(): boolean {
    return this.#traffic.sent > this.#firstSerial;
  }

  /** Whether this attempt's success shows that it is over. Under a limit, one sent before the pause shows nothing. */
  isEndedBy(send: Send): boolean {
    return send.serial >= this.#firstSerial || (!this.isLimit && send.at >= this.cause.at);
  }

  /** An outage teaches nothing, and a pause that outlasted patience is taken for one. */
  lessonOf(probe: Send): Lesson | undefined {
    if (!this.isLimit || this.isDown) return undefined;
    const { cause, isStated } = this;
    const length = probe.at - this.startedAt;
    const isLong = length >= DRAIN * this.#traffic.latency;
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
      const latency = Math.min(this.#traffic.latency, FIRST_GAP.slowest);
      const wanted = Math.max(paused * GAP_SHARE, Math.min(paused, DRAIN * latency), latency * FIRST_GAP.share);
      const longest = this.kind === 'refusal' ? GAP.longestIfRefused : GAP.longest;
      const gap = Math.min(wanted, longest, patienceLeft * PATIENCE_SHARE);
      this.nextProbeAt = now + Math.max(GAP.shortest, gap * (1 - chance * JITTER));
    }
  }

  /** A probe that comes sooner than the rate allows would be refused. */
  keepGap(now: number, gap: number): void {
    this.nextProbeAt = Math.max(this.nextProbeAt, now + Math.min(gap, GAP.longest));
  }

  /**
   * No probe is spent before the time that the end is expected, and from then on they are close together.
   * @param isFirst - Whether no probe has been sent yet.
   */
  expectEnd(now: number, time: number, gap: number, isFirst: boolean): void {
    if (time <= this.startedAt) return;
    const soon = now + Math.min(GAP.longest, Math.max(gap, (now - time) * OVERDUE_SHARE));
    this.nextProbeAt = isFirst ? time : Math.min(this.nextProbeAt, soon);
  }
}
