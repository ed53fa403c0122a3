import { cloneOf, isRequest, mayHaveBody } from '../engines/http/cloneOf';
import { readInit } from '../engines/http/readInit';
import { isStreamed } from '../engines/http/uploads';
import { attempt } from '../util/attempt';
import { copyBody, copyHeaders, isMadeFromStream } from './copies';
import { nativeSignal } from './nativeSignal';
import type { Fetch } from './steadyFetchOptions';

/** The arguments of one call to `fetch`, as they were at the call, and ready to be sent for each attempt. */
export class Outgoing {
  /** Absolute, where it can be made so. */
  readonly url: string;
  /** It is '' for a URL that only a custom `fetch` can resolve. */
  readonly origin: string;
  readonly path: string;
  /** In capitals. */
  readonly method: string;
  readonly signal: AbortSignal | undefined;
  /** Whether it reaches no server, as with a `data:` or `blob:` URL. */
  readonly isLocal: boolean;
  /** Whether its body can be sent only once. */
  readonly isStreamed: boolean;
  readonly #input: string | Request;
  readonly #init: RequestInit;
  /** Whether the body is that of a `Request`, which gives it up when it is sent. */
  readonly #needsClone: boolean;

  constructor(input: string | URL | Request, options: RequestInit | null | undefined) {
    const base = isRequest(input) ? input : undefined;
    const given = base?.url ?? (input as string | URL).toString();
    const url = attempt(() => new URL(given, baseUrl()));
    // `fetch` resets a Request's referrer when it is given any option, and it is given the signal.
    const inherited = base && { referrer: base.referrer, referrerPolicy: base.referrerPolicy };
    const init: RequestInit & { duplex?: string } = { ...inherited, ...(options && readInit('steadyFetch', options)) };
    const signal = init.signal === undefined ? base?.signal : init.signal;
    if (init.headers) init.headers = copyHeaders(init.headers);
    // An SDK that was written for node-fetch leaves this out, and the platform's `fetch` insists on it.
    if (isStreamed(init.body)) init.duplex ??= 'half';
    else if (init.body) init.body = copyBody(init.body);

    const hasRequestsBody = !!base && init.body == null && mayHaveBody(base);
    this.url = url?.href ?? given;
    this.origin = url?.origin ?? '';
    this.path = url?.pathname ?? given.split(/[?#]/, 1)[0]!;
    this.method = String(init.method ?? base?.method ?? 'GET').toUpperCase();
    this.signal = signal ? nativeSignal(signal) : undefined;
    this.isLocal = !!url && /^(data|blob|file|about):$/.test(url.protocol);
    this.isStreamed = hasRequestsBody ? isMadeFromStream(base) : isStreamed(init.body);
    this.#needsClone = hasRequestsBody && !this.isStreamed;
    this.#input = base ?? given;
    this.#init = init;
  }

  /** A copy, which is made only for those who ask. */
  get headers(): Headers {
    return new Headers(this.#init.headers ?? (this.#input as Partial<Request>).headers);
  }

  async send(fetch: Fetch, signal: AbortSignal | undefined): Promise<Response> {
    const init = signal ? { ...this.#init, signal } : { ...this.#init };
    // A `Request` that was given as `init` stands for its own body.
    if (isRequest(init.body)) init.body = await cloneOf(init.body).arrayBuffer();
    return fetch(this.#needsClone ? cloneOf(this.#input as Request) : this.#input, init);
  }
}

/** What `fetch` resolves a relative URL against. Deno throws when it has no `location`. */
function baseUrl(): string | undefined {
  return attempt(() => globalThis.document?.baseURI ?? globalThis.location?.href);
}
