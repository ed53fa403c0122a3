import type { Observable, SchedulerLike, Subscriber, Subscription } from 'rxjs';
import { announce, type SentRequest } from '../engines/link/chain';
import { failOnAbort, withSignal } from '../engines/link/signals';
import { HttpError, RequestTimeoutError } from '../errors/requestErrors';
import { readAnswer } from '../failures/readAnswer';
import { cancelBody } from '../util/cancelBody';
import { refuse } from '../util/check';
import { reportUnhandled } from '../util/subscribers';
import { wait } from '../util/wait';
import type { Outgoing } from './Outgoing';
import { isWorthPeeking, peek } from './peek';
import type { Fetch } from './steadyFetchOptions';

interface Sending {
  readonly fetch: Fetch;
  readonly timeout: number;
  readonly scheduler: SchedulerLike;
}

/**
 * The attempts of one call to `steadyFetch`. A response that is no success reaches the pacer as an `HttpError`, and is
 * kept here, since it is the caller's if there is no further attempt.
 */
export class FetchCall {
  /** Each subscription is an attempt. */
  readonly source: Observable<Response>;
  readonly #request: Outgoing;
  readonly #sending: Sending;
  #kept: { readonly response: Response; readonly error: HttpError } | undefined;

  constructor(request: Outgoing, sending: Sending) {
    this.#request = request;
    this.#sending = sending;
    this.source = withSignal(request.signal, (subscriber) => void this.#attempt(subscriber).catch(reportUnhandled));
  }

  /** The response that an error stands for, if it is the kept one's. If it is not, the kept one is cancelled. */
  takeResponseFor(error: unknown): Response | undefined {
    const kept = this.#kept;
    this.#kept = undefined;
    if (kept && kept.error === error) return kept.response;
    cancelBody(kept?.response.body);
    return undefined;
  }

  async #attempt(subscriber: Subscriber<Response>): Promise<void> {
    const request = this.#request;
    const { method, signal, isStreamed } = request;
    const sent: SentRequest = { method, signal, mayBeCarriedOut: true, isLastAttempt: isStreamed };
    const fail = (error: unknown): void => subscriber.error((sent.error = error));
    this.takeResponseFor(undefined);
    announce(subscriber, sent);
    if (signal) subscriber.add(failOnAbort(subscriber, signal));

    let response: Response | undefined;
    try {
      response = await this.#send(subscriber, fail);
      if (typeof response?.status !== 'number' || !response.headers?.get) {
        refuse('steadyFetch', 'the result of fetch', 'a Response', response);
      }
      const isPeeked = !subscriber.closed && isWorthPeeking(request, response);
      const body = isPeeked ? await peek(request, response, this.#sending.scheduler, subscriber) : null;
      if (subscriber.closed) return cancelBody(response.body);
      sent.response = sent.value = response;
      if (response.status >= 400 || (body && readAnswer(body, () => 0))) {
        this.#kept = { response, error: new HttpError(request, response, body) };
        return fail(this.#kept.error);
      }
    } catch (error) {
      cancelBody(response?.body);
      return fail(error);
    }
    subscriber.next(response);
    subscriber.complete();
  }

  /** The caller's signal goes to `fetch` itself, since it must still be able to abort the body after the attempt. */
  #send(attempt: Subscription, fail: (error: unknown) => void): Promise<Response> {
    const request = this.#request;
    const { fetch, timeout, scheduler } = this.#sending;
    if (timeout === Infinity) return request.send(fetch, request.signal);

    const controller = new AbortController();
    const timer = wait(scheduler, timeout, () => {
      const error = new RequestTimeoutError(request, timeout);
      controller.abort(error);
      fail(error);
    });
    attempt.add(timer);
    const { signal } = request;
    // Where there is no `AbortSignal.any`, this is all that passes an abort on.
    attempt.add(() => signal?.aborted && controller.abort(signal.reason));
    const either = (signal && AbortSignal.any?.([signal, controller.signal])) ?? controller.signal;
    return request.send(fetch, either).finally(() => timer.unsubscribe());
  }
}
