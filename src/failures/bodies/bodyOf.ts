import { attempt, fieldOf } from '../../util/attempt';

/** No refusal is longer, and parsing must not hold up a large success. */
export const MAX_TEXT_LENGTH = 65_536;

/** The body of a response, or of an error that stands for one, as its client keeps it. */
export function bodyOf(carrier: unknown): unknown {
  // node-fetch's `Response` inherits a `data` that logs a warning when it is read.
  const hasData = attempt(() => Object.hasOwn(Object(carrier) as object, 'data'));
  return fieldOf(carrier, hasData ? 'data' : 'body');
}

/** The JSON in a text, if it is a short object or list. What is not text is given back as it is. */
export function parsed(body: unknown): unknown {
  if (typeof body !== 'string') return body;
  return body.length <= MAX_TEXT_LENGTH && /^\s*[[{]/.test(body) ? attempt((): unknown => JSON.parse(body)) : undefined;
}
