import { bodyOf, MAX_TEXT_LENGTH, parsed } from './bodies/bodyOf';
import { meaningOf } from './bodies/meaningOf';
import { cluesOf } from './cluesOf';
import type { Failure } from './Failure';
import { judge } from './judge';
import { responseOf, type ResponseHead } from './responseOf';

/** The fields that GraphQL, Wikipedia and Slack put around an error. Any other field that has a value is data. */
const ENVELOPE = /^(errors?|extensions|warnings|servedby|docref|requestid|curtimestamp|ok)$/;

/**
 * The failure in a value that a call emitted: a response with a transient status, or a body that holds a refusal and no
 * data, whether in a response or alone. Any other value is a success, and gives `undefined`. It never throws.
 * It is asked about every value of every call, so a success costs only a few checks.
 *
 * @param now - Gives the time since 1970 in ms. It is not called for a plain success.
 */
export function readAnswer(value: unknown, now: () => number): Failure | undefined {
  if (typeof value !== 'object' || !value) return undefined;
  try {
    const response = responseOf(value);
    if (!response || response.status < 400) return refusalIn(response ? readableBodyOf(value) : value, response, now);
    const failure = judge(cluesOf(value), now());
    return failure.isTransient ? failure : undefined;
  } catch {
    return undefined;
  }
}

/** The body of a `Response` is a stream, which is its reader's alone. Text that names no error is not worth parsing. */
function readableBodyOf(response: object): unknown {
  const body = 'bodyUsed' in response ? undefined : bodyOf(response);
  return typeof body === 'string' ? parsed(body.slice(0, MAX_TEXT_LENGTH).includes('"error') && body) : body;
}

function refusalIn(body: unknown, response: ResponseHead | undefined, now: () => number): Failure | undefined {
  const fields = body as Record<string, unknown> | undefined;
  if (!fields?.errors && !fields?.error) return undefined;
  for (const key in fields) {
    if ((fields[key] ?? null) !== null && !ENVELOPE.test(key)) return undefined;
  }
  const meaning = meaningOf([body]);
  const failure = meaning.isRefusal ? judge({ status: 200, ...response, ...meaning }, now()) : undefined;
  return failure?.isRefusal ? failure : undefined;
}
