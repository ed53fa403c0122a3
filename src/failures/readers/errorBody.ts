import { fieldOf } from '../../util/attempt';
import { bodyOf, parsed } from '../bodies/bodyOf';
import { meaningOf } from '../bodies/meaningOf';
import type { Clues, Found } from '../Clues';

/** How SDKs name a refusal: `RateLimitError`, `StripeRateLimitError`, `slack_webapi_rate_limited_error`. */
const RATE_LIMITED = /rate_?limit(ed|_?exceeded|_?error)/i;

/** Where clients keep the body, besides `data` and `body`. For Angular it is `error`, and for `ajax` it is `response`. */
const BODY_FIELDS = ['error', 'response', 'responseBody', 'message'];

/** Reads what the server said in the body, whichever client fetched it. SDKs often copy its fields onto the error. */
export function readErrorBody({ kind, status = 0, name, code, headers }: Found, error: object): Clues | undefined {
  // The `errors` of an `AggregateError` are no body, and are read one by one.
  if ((kind && status < 300) || name === 'AggregateError') return undefined;
  const field = (key: string): unknown => fieldOf(error, key);
  const copies = [error, bodyOf(error), bodyOf(field('response')), ...BODY_FIELDS.map(field)].map(parsed);
  const graphQlErrors = field('graphQLErrors');
  const meaning = meaningOf([...copies, graphQlErrors && { errors: graphQlErrors }]);
  // A gateway may pass on another server's refusal after it has done a part of the work, so in a 5xx none counts.
  if (status >= 500) return meaning.isRefusal ? undefined : { bodyWait: meaning.bodyWait };
  if ([name, code, field('type')].some((word) => typeof word === 'string' && RATE_LIMITED.test(word))) {
    meaning.isRefusal = true;
  }

  // Clients of GraphQL and of Slack throw for a 200 that reports an error, and leave the status out.
  const errors = graphQlErrors ?? ((headers ?? 'data' in error) && field('errors'));
  const isAnswered = fieldOf(errors, 0) || fieldOf(bodyOf(error), 'ok') === false;
  const isLasting = isAnswered && !status && !meaning.isRefusal && !meaning.isTransient;
  return isLasting ? { kind: 'lasting' } : meaning;
}
