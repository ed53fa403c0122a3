import { noop, type Subscriber } from 'rxjs';
import { HttpError, NetworkError, RequestTimeoutError } from '../../errors/requestErrors';
import { readAnswer } from '../../failures/readAnswer';
import { readFailure } from '../../failures/readFailure';
import { isThenable } from '../../util/promises';
import { reportUnhandled } from '../../util/subscribers';
import { wait } from '../../util/wait';
import { announce, type SentRequest } from '../link/chain';
import { failOnAbort } from '../link/signals';
import { BodyReader, ERROR_BODY_BYTES, ERROR_BODY_MS } from './BodyReader';
import { checkHeaders, checkStatus } from './checkResponse';
import { cloneOf } from './cloneOf';
import { parseErrorBody } from './parseBody';
import type { RequestPlan } from './planRequest';

/** Takes over once a 2xx response has come. What it throws goes to the subscriber. */
export type ResponseHandler<T> = (response: Response, exchange: Exchange<T>) => Promise<void> | void;

/** One subscription to a request: it sends it, times it, and lets go of the connection however it ends. */
export class Exchange<T> {
  readonly #controller = new AbortController();
  /** What the operators around it are told. */
  readonly #sent: SentRequest;
  #response: Response | undefined;
  #body: BodyReader | undefined;
  #isBodyRead = false;
  /** Set while the body of an error status is read. */
  #failWithStatus: (() => void) | undefined;

  constructor(
    readonly request: RequestPlan,
    readonly subscriber: Subscriber<T>,
  ) {
    this.#sent = { method: request.method, signal: request.signal, mayBeCarriedOut: true };
  }

  run(handle: ResponseHandler<T>): void {
    const { subscriber } = this;
    const { signal, timeout, scheduler } = this.request;
    announce(subscriber, this.#sent);
    if (signal) subscriber.add(failOnAbort(subscriber, signal));
    subscriber.add(() => this.#letGo());
    if (timeout !== Infinity) subscriber.add(wait(scheduler, timeout, () => this.#onTimeout()));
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

  /** For a handler that reads the body in its own way: a request that has finished is not aborted. */
  markBodyRead(): void {
    this.#isBodyRead = true;
  }

  /** Lets the operators around it know if the body of a 2xx response says "too fast", before anything can hide that. */
  inspect(body: unknown): void {
    const response = this.#response!;
    const { status, headers } = response;
    if (!readAnswer({ status, headers, body }, () => this.request.scheduler.now())) return;
    this.#sent.refusal = new HttpError(this.request, response, body);
    this.#sent.mayBeCarriedOut = false;
    // A request that began beside it may have taken its place as the attempt's last.
    announce(this.subscriber, this.#sent);
  }

  emit(value: T): void {
    const sent = this.#sent;
    sent.value = value;
    sent.isEmitting = true;
    this.subscriber.next(value);
    sent.isEmitting = false;
  }

  fail(thrown: unknown): void {
    if (this.subscriber.closed) return;
    const error = isFailedConnection(thrown) ? new NetworkError(this.request, thrown) : thrown;
    this.request.upload?.onFailure?.(error);
    // Once a 2xx response has come, an error of `read` or `parse` says nothing of what the server did.
    if (!this.#response?.ok)
      Object.assign(this.#sent, { error, mayBeCarriedOut: readFailure(error, 0).mayBeCarriedOut });
    this.subscriber.error(error);
  }

  async #send(handle: ResponseHandler<T>): Promise<void> {
    const { request, subscriber } = this;
    const { input, upload, fetch = globalThis.fetch } = request;
    try {
      const init = { ...request.init, signal: this.#controller.signal };
      if (upload) {
        const body = upload.open();
        init.body = (isThenable(body) ? await body : body) as BodyInit;
        if (subscriber.closed) return;
      }
      const response = (this.#response = await fetch(typeof input === 'string' ? input : cloneOf(input), init));
      if (subscriber.closed) return this.#letGo();
      checkStatus(request, response);
      this.#sent.response = response;
      await (response.ok ? handle(response, this) : this.#onErrorStatus(response));
    } catch (error) {
      this.fail(error);
    }
  }

  async #onErrorStatus(response: Response): Promise<void> {
    checkHeaders(this.request, response);
    const fail = (this.#failWithStatus = (): void => {
      const bytes = this.#body?.bytes().subarray(0, ERROR_BODY_BYTES) ?? new Uint8Array();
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
    const { body, bodyUsed } = this.#response ?? {};
    if (this.#body) this.#body.cancel();
    else body?.cancel?.().catch(noop);
    // A loop or pipe that has let go of the stream may have finished it. If not, the cancel is enough.
    if (bodyUsed && !body?.locked) return;
    const { signal } = this.request;
    this.#controller.abort(signal?.aborted ? signal.reason : undefined);
  }
}

/**
 * True for the platform's own word of a failed connection: a `TypeError`, or in workerd a bare `Error`. That of another
 * client, which a custom `fetch` or `read` may call, passes unchanged.
 */
function isFailedConnection(error: unknown): boolean {
  const { name, code, cause } = Object(error) as { name?: string; code?: unknown; cause?: unknown };
  const isPlatforms = name === 'TypeError' || (name === 'Error' && code === undefined && cause === undefined);
  return isPlatforms && readFailure(error, 0).kind === 'network';
}
