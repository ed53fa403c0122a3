/** A breaker or pacer refused the call, and the source was not subscribed. `cause` is the failure that led to that. */
export class CircuitOpenError extends Error {
  override readonly name = 'CircuitOpenError';
  readonly retryAfter: number;

  /** @param retryAfter - The ms until it lets a probe in: 0 if probes are running, `Infinity` if it is isolated. */
  constructor(retryAfter: number, cause?: unknown);
  /** @internal */
  constructor(retryAfter: number, cause: unknown, message: string);
  constructor(retryAfter: number, cause?: unknown, message = 'The circuit is open') {
    super(message, { cause });
    this.retryAfter = retryAfter;
  }
}
