import type { PacedCallSettings } from '../engines/pacing/PacedCall';
import type { Pacer } from '../policies/Pacer';
import { toCallSettings, type SteadyOptions } from '../policies/pacerOptions';
import { checkNoOthers, checkOptionalFunction, checkOptions, checkPositive, refuse } from '../util/check';

/** The options of `steadyFetch`: those of `steady` but `isSuccess`, and three more. */
export interface SteadyFetchOptions extends Omit<SteadyOptions, 'isSuccess'> {
  /**
   * The pacer to use: to set its options, watch it, or share it.
   * @default one for each origin, kept by this function
   */
  pacer?: Pacer | undefined;
  /**
   * Names the endpoint. A stated wait or an outage that only one route meets holds only that route's requests.
   * @default the method and path
   */
  route?: string | undefined;
  /**
   * If false, the request is sent again only when the server cannot have carried it out: after a refusal, or a
   * connection that was never made.
   * @default true for GET, HEAD, OPTIONS, TRACE, QUERY, PUT and DELETE, and with an `Idempotency-Key` header
   */
  idempotent?: boolean | undefined;
  /**
   * Most ms for each attempt, until its headers have come.
   * @default none
   */
  timeout?: number | undefined;
  /**
   * The `fetch` to call.
   * @default the global one, looked up at each call
   */
  fetch?: ((input: string | Request, init: RequestInit) => Promise<Response>) | undefined;
}

export type Fetch = NonNullable<SteadyFetchOptions['fetch']>;

export interface FetchSettings {
  readonly pacer: Pacer | undefined;
  readonly call: PacedCallSettings<unknown>;
  readonly timeout: number;
  readonly fetch: Fetch | undefined;
}

export function toFetchSettings(options: SteadyFetchOptions = {}): FetchSettings {
  const fn = 'steadyFetch';
  checkOptions(fn, options);
  const { pacer, timeout = Infinity, fetch, ...rest } = options;
  const gate = (pacer as Partial<Pacer> | null | undefined)?.pacerGate?.();
  if (pacer !== undefined && !gate) refuse(fn, 'pacer', 'a Pacer', pacer);
  checkPositive(fn, 'timeout', timeout);
  checkOptionalFunction(fn, 'fetch', fetch);
  const call = toCallSettings(rest, fn);
  if (call.isSuccess) checkNoOthers(fn, { isSuccess: call.isSuccess });
  gate?.ceilings.checkCost(fn, call.cost);
  return { pacer, call, timeout, fetch };
}
