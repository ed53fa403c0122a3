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
 * @example
 * const budget = new RetryBudget();
 * fetchJson(url).pipe(retryBackoff({ budget }));
 */
export class RetryBudget {
  readonly #maxTokens: number;
  readonly #tokenRatio: number;
  #tokens: number;

  constructor(options: RetryBudgetOptions = {}) {
    checkOptions('RetryBudget', options);
    const { maxTokens = 10, tokenRatio = 0.1 } = options;
    checkPositive('RetryBudget', 'maxTokens', maxTokens, 1_000_000);
    checkPositive('RetryBudget', 'tokenRatio', tokenRatio);
    this.#maxTokens = this.#tokens = maxTokens;
    this.#tokenRatio = tokenRatio;
  }

  /**
   * Pays for a failure, and tells whether a retry may follow.
   * @internal
   */
  spend(): boolean {
    this.#add(-1);
    return this.#tokens > this.#maxTokens / 2;
  }

  /** @internal */
  refund(): void {
    this.#add(this.#tokenRatio);
  }

  /** The rounding makes ten times 0.1 exactly 1. */
  #add(tokens: number): void {
    this.#tokens = Math.max(0, Math.min(this.#maxTokens, Math.round((this.#tokens + tokens) * 1e9) / 1e9));
  }
}
