import { asyncScheduler, type SchedulerLike } from 'rxjs';
import type { PacedCallSettings } from '../engines/pacing/PacedCall';
import type { PacerSettings } from '../engines/pacing/PacerGate';
import type { ErrorTest } from '../failures/isTransient';
import type { WaitReader } from '../failures/statedWaitOf';
import {
  checkBoolean,
  checkCount,
  checkFunction,
  checkNoOthers,
  checkNumber,
  checkOptionalFunction,
  checkOptions,
  checkScheduler,
  refuse,
} from '../util/check';
import { checkWeight, toCeilings, type CeilingOptions, type WeightOptions } from './ceilingOptions';

/** The options of a `Pacer`. None is needed. Retries and probes count against `rate` and `concurrency` too. */
export interface PacerOptions extends CeilingOptions {
  /**
   * The ms that calls wait with no success before the pacer is down. `Infinity` is allowed.
   * The default is above a minute, because limits are so often per minute.
   * @default 120_000
   */
  patience?: number | undefined;
  /**
   * The ms that calls wait with no success while the server has said when to come back. `Infinity` is allowed.
   * Where it is given, such waits use up no `patience`.
   * @default patience
   */
  maxWait?: number | undefined;
  /**
   * Whether an error is worth sending again.
   * @default isTransient
   */
  isFailure?: ErrorTest | undefined;
  /**
   * Whether an error says "too fast", and so was not carried out.
   * @default 429; a 403 or 503 that states a wait or an empty quota; the throttling errors of known clients
   */
  isRefusal?: ErrorTest | undefined;
  /**
   * Reads the ms to wait from an error, for an API with a way of its own. `undefined` falls back to the default.
   * @default `Retry-After` and its like
   */
  retryAfter?: WaitReader | undefined;
  /** @default asyncScheduler */
  scheduler?: SchedulerLike | undefined;
  /** @default Math.random */
  random?: (() => number) | undefined;
}

/** The options of `steady`. */
export interface SteadyOptions<T = unknown> extends WeightOptions {
  /**
   * Most retries after the call's own failures. Refusals and outages use up none, and while many calls are failing a
   * failure uses less than one. `Infinity` is allowed.
   * @default 7
   */
  maxRetries?: number | undefined;
  /**
   * If false, the call is sent again only when the server cannot have carried it out: after a refusal, or a connection
   * that was never made.
   * @default false if the error names a POST or PATCH, else true
   */
  idempotent?: boolean | undefined;
  /**
   * Names the endpoint. A stated wait or an outage that only one route meets holds only that route's calls.
   * @default none; such calls are one route together
   */
  route?: string | undefined;
  /**
   * The first value that matches is the success, in place of the first value. For interceptors.
   * @default none
   */
  isSuccess?: ((value: T) => boolean) | undefined;
  /**
   * Called each time that the call is to be sent again. `retry` counts from 1.
   * @default none
   */
  onRetry?: ((event: { readonly error: unknown; readonly retry: number }) => void) | undefined;
}

export function toPacerSettings(fn: string, options: PacerOptions): PacerSettings {
  checkOptions(fn, options);
  const {
    patience = 120_000,
    maxWait,
    isFailure,
    isRefusal,
    retryAfter,
    scheduler = asyncScheduler,
    random = Math.random,
    ...rest
  } = options;

  checkNumber(fn, 'patience', patience, 0);
  if (maxWait !== undefined) checkNumber(fn, 'maxWait', maxWait, 0);
  checkOptionalFunction(fn, 'isFailure', isFailure);
  checkOptionalFunction(fn, 'isRefusal', isRefusal);
  checkOptionalFunction(fn, 'retryAfter', retryAfter);
  checkScheduler(fn, scheduler);
  checkFunction(fn, 'random', random);
  return { ceilings: toCeilings(fn, rest), patience, maxWait, isFailure, isRefusal, retryAfter, scheduler, random };
}

/** `steady` is called for each request, mostly with no options, so those calls share these. */
const DEFAULTS: PacedCallSettings<unknown> = {
  fn: 'steady',
  maxRetries: 7,
  idempotent: undefined,
  route: undefined,
  isSuccess: undefined,
  onRetry: undefined,
  cost: 1,
  priority: 0,
};

export function toCallSettings(options: SteadyOptions | undefined, fn = DEFAULTS.fn): PacedCallSettings<unknown> {
  if (options === undefined) return DEFAULTS;
  checkOptions(fn, options);
  const {
    maxRetries = DEFAULTS.maxRetries,
    idempotent,
    route,
    isSuccess,
    onRetry,
    cost = DEFAULTS.cost,
    priority = DEFAULTS.priority,
    ...others
  } = options;

  checkNoOthers(fn, others);
  checkCount(fn, 'maxRetries', maxRetries, 0);
  if (idempotent !== undefined) checkBoolean(fn, 'idempotent', idempotent);
  if (route !== undefined && typeof route !== 'string') refuse(fn, 'route', 'a string', route);
  checkOptionalFunction(fn, 'isSuccess', isSuccess);
  checkOptionalFunction(fn, 'onRetry', onRetry);
  checkWeight(fn, cost, priority);
  return { fn, maxRetries, idempotent, route, isSuccess, onRetry, cost, priority };
}
