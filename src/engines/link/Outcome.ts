import type { Subscriber } from 'rxjs';
import { bodyOf } from '../../failures/bodies/bodyOf';
import type { Failure } from '../../failures/Failure';
import { readAnswer } from '../../failures/readAnswer';
import { readFailure } from '../../failures/readFailure';
import { responseOf, type ResponseHead } from '../../failures/responseOf';
import { cancelBody } from '../../util/cancelBody';
import { isIdempotent } from '../../util/isIdempotent';
import type { RequestLog } from './RequestLog';

/** How an attempt went wrong, whether by an error or by an answer that came as a value. */
export interface Outcome {
  /** What callbacks and events are given. */
  readonly error: unknown;
  readonly failure: Failure;
  /** What stands in for the option `idempotent`, where that is not given. */
  readonly idempotent?: boolean;
  /** Whether it is a value that only the user's `isRefusal` can make a failure of. */
  readonly isLastingAnswer?: boolean;
  /** Whether it is a response that came after a redirect, and so says nothing of the request that was sent. */
  readonly isRedirected?: boolean;
  readonly requests: RequestLog | undefined;
  /** Ends the call as the attempt would have, had there been no operator. */
  deliver(subscriber: Subscriber<unknown>): void;
  /** Lets go of a value that will not be delivered. */
  discard?(): void;
}

type Now = () => number;

/** An error that follows a throttling body, as from a `schema` or a `map`, is only a symptom of that refusal. */
export function outcomeOfError(thrown: unknown, requests: RequestLog | undefined, now: Now): Outcome {
  const deliver: Outcome['deliver'] = (subscriber) => subscriber.error(thrown);
  const failure = readFailure(thrown, now());
  const refusal = failure.kind === 'cancel' ? undefined : hiddenRefusal(requests, now, deliver);
  const method = failure.method ?? requests?.stray?.method;
  return refusal ?? { error: thrown, failure: { ...failure, method }, requests, deliver };
}

/** An attempt that completes with no value is a success, unless an operator has dropped a throttling body. */
export function outcomeOfCompletion(requests: RequestLog | undefined, now: Now): Outcome | undefined {
  return requests && hiddenRefusal(requests, now, (subscriber) => subscriber.complete());
}

/** It gives `undefined` for a success. It is asked about the first value of every call, so that must cost little. */
export function outcomeOfValue(value: unknown, requests: RequestLog | undefined, now: Now): Outcome | undefined {
  const last = requests?.last;
  if (last?.refusal) return hiddenRefusal(requests, now, emit(value));
  if (typeof value !== 'object' || value === last?.value) return undefined;
  const response = responseOf(value);
  if (response && last?.isEmitting) return undefined;
  const failure = readAnswer(value, now) ?? (response && response.status >= 400 && readFailure(value, now()));
  return failure ? failedAnswer(value, response, failure, requests) : undefined;
}

/** The response whose headers may announce a quota: the value itself, or the one behind it. */
export function responseBehind(value: unknown, requests: RequestLog | undefined): ResponseHead | undefined {
  const last = requests?.last;
  return (last?.isEmitting || value === last?.value ? undefined : responseOf(value)) ?? last?.response;
}

function hiddenRefusal(requests: RequestLog | undefined, now: Now, deliver: Outcome['deliver']): Outcome | undefined {
  const error = requests?.last?.refusal;
  return error && { error, failure: readFailure(error, now()), requests, deliver };
}

/** Callbacks were written for errors, so they get one, with the facts in the places where clients keep them. */
function failedAnswer(
  value: unknown,
  response: ResponseHead | undefined,
  failure: Failure,
  requests: RequestLog | undefined,
): Outcome {
  const { status, method, isTransient } = failure;
  const body = response ? bodyOf(value) : value;
  const error = new Error(response ? `The server answered with status ${status}` : 'The server refused the call');
  return {
    error: Object.assign(error, { status, headers: response?.headers, body, response: response && value }),
    failure,
    idempotent: !!method && isIdempotent(method, { get: () => null }),
    isLastingAnswer: !isTransient,
    isRedirected: !!(value as ResponseHead).redirected,
    requests,
    deliver: emit(value),
    discard: () => cancelBody(body),
  };
}

function emit(value: unknown): Outcome['deliver'] {
  return (subscriber) => {
    subscriber.next(value);
    subscriber.complete();
  };
}
