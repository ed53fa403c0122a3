/** A pushing source got more than `maxQueued` inputs ahead of the tasks. */
export class QueueOverflowError extends Error {
  override readonly name = 'QueueOverflowError';

  /** @param limit - The `maxQueued` that was passed. */
  constructor(readonly limit: number) {
    super(`More than maxQueued (${limit}) inputs are waiting. Pipe straight from fromInputs, which is pulled.`);
  }
}
