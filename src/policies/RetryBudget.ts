import { checkOptions, checkPositive } from '../util/check';

export interface RetryBudgetOptions {
  /**
   * The tokens that it starts with, and the most it holds.
   * @default 10
   */
  maxTokens?: number | undefined;
  /**
   * The tokens that a success returns.
   * @default 0.1
   */
  tokenRatio?: number | undefined;
}

/**
 * Stops retry storms, as gRPC's retry throttling does. Share one between the calls to a server. A retryable failure
 * costs one token, a success returns `tokenRatio`, and at half of `maxTokens` or below no retry is made.
 * First attempts always go.
 *
 * A call's last failure costs a token too. A success is a call that completes, or is left after a value; if
 * `resetOnSuccess` is a function, only a value that it accepts counts.
 *
 * @example
 * const budget = new RetryBudget();
 * fetchJson(url).pipe(retryBackoff({ budget }));
 */
export class RetryBudget {
  /**
   * Pays for a failure, and tells whether a retry may follow.
   * @internal
   */
  readonly spend: () => boolean;
  /** @internal */
  readonly refund: () => void;

  constructor(options: RetryBudgetOptions = {}) {
    checkOptions('RetryBudget', options);
    const { maxTokens = 10, tokenRatio = 0.1 } = options;
    checkPositive('RetryBudget', 'maxTokens', maxTokens, 1_000_000);
    checkPositive('RetryBudget', 'tokenRatio', tokenRatio);

    // The count lives in a closure, since a Proxy cannot reach a private field and a store may freeze a public one.
    let tokens = maxTokens;
    // The rounding makes ten times 0.1 exactly 1.
    const add = (amount: number): number =>
      (tokens = Math.max(0, Math.min(maxTokens, Math.round((tokens + amount) * 1e9) / 1e9)));
    this.spend = () => add(-1) > maxTokens / 2;
    this.refund = () => add(tokenRatio);
  }

  // This keeps the type distinct. A private member would too, but is lost in a mapped type such as Vue's `Reactive`.
  get [Symbol.toStringTag](): 'RetryBudget' {
    return 'RetryBudget';
  }
}
