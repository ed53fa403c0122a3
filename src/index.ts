export { circuitBreak, type CircuitBreakOptions } from './operators/circuitBreak';
export { collectSettled } from './operators/collectSettled';
export { failFastOrdered } from './operators/failFastOrdered';
export { orderedMerge } from './operators/orderedMerge';
export { rateLimit, type RateLimitOptions } from './operators/rateLimit';
export { retryBackoff, type RetryBackoffOptions } from './operators/retryBackoff';
export { settleEach } from './operators/settleEach';
export { steady } from './operators/steady';
export { toAsyncIterable, type ToAsyncIterableOptions } from './operators/toAsyncIterable';
export { trackProgress, type Progress, type ProgressOptions } from './operators/trackProgress';

export { steadyFetch } from './fetch/steadyFetch';
export type { SteadyFetchOptions } from './fetch/steadyFetchOptions';

export { fetchAs } from './sources/fetchAs';
export { fetchJson } from './sources/fetchJson';
export { firstFulfilled, type FirstFulfilledOptions } from './sources/firstFulfilled';
export { fromInputs } from './sources/fromInputs';
export { fromPages } from './sources/fromPages';
export { trackBatch, type TrackBatchOptions } from './sources/trackBatch';
export { uncaughtErrors, type UncaughtError } from './sources/uncaughtErrors';

export type { CircuitBreakerOptions } from './policies/breakerOptions';
export { CircuitBreaker, type CircuitSnapshot } from './policies/CircuitBreaker';
export { CircuitBreakerGroup, type CircuitBreakerGroupOptions } from './policies/CircuitBreakerGroup';
export { Pacer, type PacerSnapshot } from './policies/Pacer';
export { PacerGroup, type PacerGroupOptions } from './policies/PacerGroup';
export type { PacerOptions, SteadyOptions } from './policies/pacerOptions';
export { RateLimiter, type RateLimiterOptions, type RateLimiterSnapshot } from './policies/RateLimiter';
export { RetryBudget, type RetryBudgetOptions } from './policies/RetryBudget';

export { CircuitOpenError } from './errors/CircuitOpenError';
export { isTransient } from './failures/isTransient';
export { QueueOverflowError } from './errors/QueueOverflowError';
export {
  BodyTooLargeError,
  HttpError,
  NetworkError,
  ParseError,
  RequestTimeoutError,
  type SchemaIssue,
} from './errors/requestErrors';
export { serializeError, type SerializedError, type SerializeOptions } from './errors/serializeError';

export type { LimitStore } from './engines/admission/LimitStore';
export type { Rate } from './engines/admission/RateWindow';
export type { CircuitState } from './engines/breaker/circuit';
export type { FailureRate } from './engines/breaker/failureCounters';
export type { FetchInit, FetchJsonInit, StandardSchema } from './engines/http/types';
export type { BatchState, Pending } from './engines/ordering/batch/BatchState';
export type { Page } from './engines/ordering/feeds/Pages';
export type { OrderingOptions, Project, SettleOptions, Task, TaskContext, TaskValue } from './engines/ordering/types';
export type { PacerEvent, PacerState } from './engines/pacing/events';
export type { RetryEvent } from './engines/retry/RetryRun';
export { isFulfilled, isRejected, type Fulfilled, type Rejected, type Settled } from './engines/ordering/Settled';
