/** What a thrown value says, whichever client threw it. */
export interface Failure {
  /**
   * - `'status'`: the server answered, and `status` is what it said.
   * - `'network'`: no connection was made, or it was cut. It is transient unless a certificate or the TLS handshake is at fault.
   * - `'timeout'`: the caller's time ran out.
   * - `'cancel'`: the caller left.
   * - `'lasting'`: something else that no retry can mend, such as a mistake in the program.
   * - `'unknown'`: no reader knows it.
   */
  readonly kind: 'status' | 'network' | 'timeout' | 'cancel' | 'lasting' | 'unknown';
  readonly status: number | undefined;
  /** In capitals. */
  readonly method: string | undefined;
  /** Whether the same call might succeed later. */
  readonly isTransient: boolean;
  /** Whether it says "too fast". */
  readonly isRefusal: boolean;
  /** False only where the server cannot have carried the request out: a refusal, or a connection never made. */
  readonly mayBeCarriedOut: boolean;
  /** The least wait that the server asks for, in whole ms, or 0 if it asks for none. */
  readonly statedWait: number;
}
