/** A guess at what kind of limit a server has, and where it lies. */
export interface Limit {
  /** In calls a ms. */
  readonly rate?: number;
  /** The most calls in flight. */
  readonly seats?: number;
  /** The time from which the next call may go. */
  opensAt(): number;
  onSend?(now: number): void;
}
