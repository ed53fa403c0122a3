import type { SchedulerLike } from 'rxjs';
import type { SchemaIssue } from '../../errors/requestErrors';

/** The options of `fetchAs`: those of `fetch`, and four more. */
export interface FetchInit extends RequestInit {
  /**
   * A value to send as JSON, with its content type, in place of `body`. The method then defaults to POST.
   * @default none
   */
  json?: unknown;
  /**
   * Most ms for one subscription, headers and body together.
   * @default none
   */
  timeout?: number | undefined;
  /**
   * The `fetch` to call: for tests, proxies and server rendering.
   * @default the global one, looked up at subscription
   */
  fetch?: ((input: string | Request, init: RequestInit) => Promise<Response>) | undefined;
  /** @default asyncScheduler */
  scheduler?: SchedulerLike | undefined;
}

/** The options of `fetchJson`. */
export interface FetchJsonInit<T = unknown> extends FetchInit {
  /**
   * Most bytes of body, counted as it streams, after decompression.
   * @default 64 MiB
   */
  maxBodyBytes?: number | undefined;
  /**
   * Turns the text of the body into a value, or a promise of one: for big integers, or dates.
   * @default JSON.parse
   */
  parse?: ((text: string) => unknown) | undefined;
  /**
   * Any Standard Schema (Zod, Valibot, ArkType). It validates the body, and its output is what is emitted.
   * @default none
   */
  schema?: StandardSchema<T> | undefined;
}

/** The part of the Standard Schema interface that `fetchJson` needs. */
export interface StandardSchema<T> {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult<T> | Promise<SchemaResult<T>>;
  };
}

export type SchemaResult<T> =
  { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };
