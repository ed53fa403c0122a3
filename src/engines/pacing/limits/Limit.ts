/** One guess at what kind of limit a server has, and where it lies. Rates are calls a ms. */
export interface Limit {
  /** The time from which the next call may go. */
  opensAt(): number;
  onSend(now: number): void;
  readonly rate: number | undefined;
  readonly seats: number | undefined;
}

/** How far under a ceiling the pace starts. */
const MARGIN = 0.08;

/**
 * The pace as a share of the ceiling that was found. It creeps up to the ceiling, which it meets at a progress of 1.
 * If the server takes that, its limit has risen by who knows how much, so the pace grows faster and faster.
 */
export function growth(progress: number): number {
  return 1 - MARGIN + MARGIN * progress + Math.max(0, progress - 1) ** 3 / 2;
}
