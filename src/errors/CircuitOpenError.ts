/** A breaker refused the call, and the source was not subscribed. `cause` is the failure that opened it. */
export class CircuitOpenError extends Error {
  override readonly name = 'CircuitOpenError';

  /** @param retryAfter - The ms until it lets a probe in: 0 if probes are running, `Infinity` if it is isolated. */
  constructor(
    readonly retryAfter: number,
    cause?: unknown,
  ) {
    super('The circuit is open', { cause });
  }
}
