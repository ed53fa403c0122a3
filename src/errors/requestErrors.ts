import { isCertificateFailure } from '../failures/isCertificateFailure';
import { labelOf } from '../failures/labelOf';
import { blamesHandshake } from '../failures/tls';
import { fieldOf } from '../util/attempt';
import { redactUrl } from './redact';
import { serializeError, type SerializedError } from './serializeError';

/** The request that an error is about. */
export interface RequestSummary {
  readonly method: string;
  readonly url: string;
}

/** One complaint of a Standard Schema. */
export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** What the errors of `fetchJson` and `fetchAs` share. Messages and JSON hold no password, query, header or body. */
export abstract class RequestError extends Error {
  readonly method: string;
  /** The URL as it was given, query included. */
  readonly url: string;

  constructor({ method, url }: RequestSummary, problem: string, options?: { cause?: unknown }) {
    super(`${method} ${redactUrl(url)} ${problem}`, options?.cause === undefined ? {} : { cause: options.cause });
    this.method = method;
    this.url = url;
  }

  toJSON(): SerializedError {
    return serializeError(this);
  }
}

/** The server answered with a status other than 2xx. */
export class HttpError extends RequestError {
  override readonly name = 'HttpError';
  readonly status: number;
  readonly statusText: string;
  readonly headers: Headers;
  /** The first 64 KiB, or what came within a second: parsed where it is JSON, else text, or `null` if empty. */
  readonly body: unknown;

  constructor(
    request: RequestSummary,
    response: Pick<Response, 'status' | 'statusText' | 'headers'>,
    body: unknown = null,
  ) {
    super(request, `failed with status ${response.status}${explainOpaque(response)}`);
    this.status = response.status;
    this.statusText = response.statusText;
    this.headers = response.headers;
    this.body = body;
  }
}

function explainOpaque({ type }: Partial<Response>): string {
  if (type === 'opaque') return ': the browser hides the answer to a request of mode "no-cors"';
  return type === 'opaqueredirect' ? ': it was redirected, and the browser hides where to' : '';
}

/** There was no connection, or it was cut before the body ended. `cause` is the platform's error, if it gave one. */
export class NetworkError extends RequestError {
  override readonly name = 'NetworkError';

  constructor(request: RequestSummary, cause: unknown) {
    super(request, `failed: ${explainConnection(cause)}`, { cause });
  }
}

function explainConnection(cause: unknown): string {
  if (!isCertificateFailure(cause)) return 'the connection could not be made, or was cut';
  return [cause, fieldOf(cause, 'cause')].map(labelOf).some(blamesHandshake)
    ? 'no secure connection could be agreed; the port may speak plain HTTP'
    : "the server's certificate was not accepted";
}

/** The headers and body did not arrive within `timeout` ms. */
export class RequestTimeoutError extends RequestError {
  override readonly name = 'RequestTimeoutError';

  constructor(
    request: RequestSummary,
    readonly timeout: number,
  ) {
    super(request, `timed out after ${timeout} ms`);
  }
}

/** The body could not be decoded, is not JSON, or fails the schema. */
export class ParseError extends RequestError {
  override readonly name = 'ParseError';
  /** What the schema found. It is empty if the body never got that far. */
  readonly issues: readonly SchemaIssue[];

  constructor(
    request: RequestSummary,
    problem: string,
    details: { cause?: unknown; issues?: readonly SchemaIssue[] } = {},
  ) {
    super(request, problem, details);
    this.issues = details.issues ?? [];
  }
}

/** The body, after decompression, ran past `limit` bytes. */
export class BodyTooLargeError extends RequestError {
  override readonly name = 'BodyTooLargeError';

  constructor(
    request: RequestSummary,
    readonly limit: number,
  ) {
    super(request, `sent a body larger than maxBodyBytes (${limit})`);
  }
}
