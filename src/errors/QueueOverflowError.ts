/** More was waiting than a limit allows: inputs of a pushing source, calls at a limiter or pacer, or unread values. */
export class QueueOverflowError extends Error {
  override readonly name = 'QueueOverflowError';

  /** @param limit - The limit that was passed. */
  constructor(limit: number);
  /**
   * @param message - What was waiting, and what to do about it. The default speaks of an ordering operator.
   * @internal
   */
  constructor(limit: number, message: string);
  constructor(
    readonly limit: number,
    message = `More than maxQueued (${limit}) inputs are waiting. Pipe straight from fromInputs, which is pulled.`,
  ) {
    super(message);
  }
}
