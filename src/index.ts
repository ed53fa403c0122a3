export { failFastOrdered } from './operators/failFastOrdered';
export { orderedMerge } from './operators/orderedMerge';
export { settleEach } from './operators/settleEach';

export { fetchAs } from './sources/fetchAs';
export { fetchJson } from './sources/fetchJson';
export { fromInputs } from './sources/fromInputs';

export { QueueOverflowError } from './errors/QueueOverflowError';
export { BodyTooLargeError, HttpError, NetworkError, ParseError, RequestTimeoutError } from './errors/requestErrors';
export { serializeError, type SerializedError, type SerializeOptions } from './errors/serializeError';

export { isFulfilled, isRejected, type Fulfilled, type Rejected, type Settled } from './core/Settled';
export type { FetchInit, FetchJsonInit } from './core/http/types';
export type { OrderingOptions, SettleOptions, Task, TaskContext } from './core/ordering/types';
