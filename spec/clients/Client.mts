/** What a test asks of one call. */
export interface Call {
  readonly signal?: AbortSignal;
  /** In ms, by the client's own option where it has one. */
  readonly timeout?: number;
  /** The most bytes of body that the client is to take. */
  readonly limit?: number;
}

export type Gap =
  /** It has no option for this. */
  | 'limit'
  | 'signal'
  /** Its error for a status names no method. */
  | 'method'
  /** Its error holds no body, or only one in the form of its own API. */
  | 'body'
  /** Its error does not say why the connection failed. */
  | 'cause'
  /** It throws an abort's reason bare, so a string cannot be told from any other. */
  | 'reason'
  /** It reports its timeout, or that of a signal, just as it reports an abort. */
  | 'timeout'
  | 'timeout signal'
  /** It gives no error for this, or one like a failed connection. */
  | 'cut'
  | 'redirect loop';

/** One row of the tests. */
export interface Client {
  /** Sends one POST to the server at `url`, with no retries of the client's own, and reads the answer as JSON. */
  send(url: string, call: Call): Promise<unknown>;
  /** The tests that cannot apply to it. docs/errors.md tells users of those that matter. */
  readonly lacks?: readonly Gap[];
}
