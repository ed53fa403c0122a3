import { noop, type SchedulerLike, type Subscriber } from 'rxjs';
import { deliverCallersAbort } from '../../failures/callersAbort';
import { isNetworkFailure } from '../../failures/isNetworkFailure';
import { HttpError, NetworkError, RequestTimeoutError, type RequestSummary } from '../../errors/requestErrors';
import { reportUnhandled } from '../../util/subscribers';
import { wait } from '../../util/wait';
import { BodyReader } from './BodyReader';
import { parseErrorBody } from './parseBody';
import type { FetchInit } from './types';

const ERROR_BODY_BYTES = 65_536;
const ERROR_BODY_MS = 1000;

/** A request, checked and ready to be sent any number of times. */
export interface RequestPlan extends RequestSummary {
  readonly input: string | Request;
  readonly init: RequestInit;
  readonly signal: AbortSignal | null | undefined;
  readonly timeout: number;
  readonly fetch: FetchInit['fetch'];
  readonly scheduler: SchedulerLike;
}

/** Takes over once a 2xx response has come. What it throws goes to the subscriber. */
export type ResponseHandler<T> = (response: Response, exchange: Exchange<T>) => Promise<void> | void;

/** One subscription to a request: it sends it, times it, and lets go of the connection however it ends. */
export class Exchange<T> {
  readonly #controller = new AbortController();
  #response: Response | undefined;
  #body: BodyReader | undefined;
  #isBodyRead = false;
  /** Set while the body of an error status is read. */
  #failWithStatus: (() => void) | undefined;

  constructor(
    readonly request: RequestPlan,
    readonly subscriber: Subscriber<T>,
  ) {}

  run(handle: ResponseHandler<T>): void {
    const { request, subscriber } = this;
    const { signal, timeout, scheduler } = request;
    const failWithReason = (): void => subscriber.error(signal!.reason);
    if (signal?.aborted) return deliverCallersAbort(signal.reason, failWithReason);

    const onAbort = (): void => {
      // `AbortSignal.timeout` running out says that the server is slow, not that the caller has left.
      if ((signal!.reason as Error | null)?.name === 'TimeoutError') failWithReason();
      else deliverCallersAbort(signal!.reason, failWithReason);
    };
    // `AbortSignal.any` would do this, but on Node 20 it leaks under a signal that lives long.
    signal?.addEventListener('abort', onAbort);
    subscriber.add(() => {
      signal?.removeEventListener('abort', onAbort);
      this.#letGo();
    });
    subscriber.add(wait(scheduler, timeout, () => this.#onTimeout()));
    this.#send(handle).catch(reportUnhandled);
  }

  /** The whole body, or `undefined` if it is longer than `limit`. */
  async readBody(response: Response, limit: number): Promise<Uint8Array | undefined> {
    const body = (this.#body = new BodyReader(response));
    try {
      this.#isBodyRead = await body.read(limit);
    } catch (cause) {
      throw new NetworkError(this.request, cause);
    }
    return this.#isBodyRead ? body.bytes() : undefined;
  }

  fail(error: unknown): void {
    if (this.subscriber.closed) return;
    this.subscriber.error(isNetworkFailure(error) ? new NetworkError(this.request, error) : error);
  }

  async #send(handle: ResponseHandler<T>): Promise<void> {
    const { input, init, fetch = globalThis.fetch } = this.request;
    try {
      // A `Request` gives up its body when it is sent.
      const fresh = typeof input === 'string' ? input : input.clone();
      const response = (this.#response = await fetch(fresh, { ...init, signal: this.#controller.signal }));
      if (this.subscriber.closed) this.#letGo();
      else if (response.ok) await handle(response, this);
      else await this.#onErrorStatus(response);
    } catch (error) {
      this.fail(error);
    }
  }

  async #onErrorStatus(response: Response): Promise<void> {
    const fail = (this.#failWithStatus = (): void => {
      const bytes = this.#body!.bytes().subarray(0, ERROR_BODY_BYTES);
      this.fail(new HttpError(this.request, response, parseErrorBody(bytes, response.headers, !this.#isBodyRead)));
    });
    this.subscriber.add(wait(this.request.scheduler, ERROR_BODY_MS, fail));
    await this.readBody(response, ERROR_BODY_BYTES).catch(noop);
    fail();
  }

  /** A status that has come says more than a timeout does: a 404 must not be retried for having a slow body. */
  #onTimeout(): void {
    if (this.#failWithStatus) this.#failWithStatus();
    else this.fail(new RequestTimeoutError(this.request, this.request.timeout));
  }

  /** An unread body holds its socket. It is cancelled as well as aborted, for a `fetch` that ignores the signal. */
  #letGo(): void {
    if (this.#isBodyRead) return;
    if (this.#body) this.#body.cancel();
    else this.#response?.body?.cancel?.().catch(noop);
    const { signal } = this.request;
    this.#controller.abort(signal?.aborted ? signal.reason : undefined);
  }
}
