import { NetworkError, ParseError, type RequestSummary } from '../../errors/requestErrors';
import { decodeText, mediaTypeOf } from './decodeText';
import { findJsonFault } from './findJsonFault';
import { guardLength, withoutGuard } from './guardLine';
import type { StandardSchema } from './types';
import { isUnreportedCut } from './unreportedCut';

/** A 2xx response whose body has been read. */
export interface Received {
  readonly request: RequestSummary;
  readonly response: Response;
  readonly bytes: Uint8Array;
}

/** The JSON of a body, or `null` for an empty or blank one. */
export function parseJson(received: Received): unknown {
  const text = textOf(received);
  const json = withoutGuard(text);
  if (!json.trim()) return emptyValue(received);
  try {
    return JSON.parse(json);
  } catch (cause) {
    throw unreadable(received, `is not JSON${hintAtUtf16(received) || placeFault(text)}`, cause);
  }
}

/** What the caller's parser makes of a body, or `null` for an empty or blank one. */
export async function parseWith(parse: (text: string) => unknown, received: Received): Promise<unknown> {
  const json = withoutGuard(textOf(received));
  if (!json.trim()) return emptyValue(received);
  try {
    return await parse(json);
  } catch (cause) {
    throw unreadable(received, `parse refused${hintAtUtf16(received)}`, cause);
  }
}

export async function validate<T>(
  json: unknown,
  schema: StandardSchema<T>,
  received: Received,
): Promise<{ readonly value: T }> {
  const result = await schema['~standard'].validate(json);
  if (!result.issues) return result;
  throw new ParseError(received.request, describe(received, 'fails the schema'), { issues: result.issues });
}

/** The best that can be made of an error's body. It never throws, because the status matters more. */
export function parseErrorBody(bytes: Uint8Array, headers: Headers, isCut: boolean): unknown {
  let text: string;
  try {
    text = decodeText(bytes, headers, isCut);
  } catch {
    text = new TextDecoder().decode(bytes); // Each bad byte shows as U+FFFD.
  }
  if (!text.trim()) return null;
  const json = withoutGuard(text);
  try {
    return mediaTypeOf(headers)?.match(/json$/i) || /^\s*[[{]/.test(json) ? JSON.parse(json) : text;
  } catch {
    return text;
  }
}

function textOf(received: Received): string {
  try {
    return decodeText(received.bytes, received.response.headers);
  } catch (error) {
    const { message, cause } = error as Error;
    throw unreadable(received, message + hintAtUtf16(received), cause);
  }
}

function emptyValue(received: Received): null {
  if (isUnreportedCut(received)) throw new NetworkError(received.request, undefined);
  return null;
}

function unreadable(received: Received, problem: string, cause: unknown): Error {
  if (isUnreportedCut(received)) return new NetworkError(received.request, undefined);
  return new ParseError(received.request, describe(received, problem), { cause });
}

function describe({ response }: Received, problem: string): string {
  return `sent a body (${mediaTypeOf(response.headers) ?? 'no content type'}) that ${problem}`;
}

/** JSON begins with an ASCII character, which in UTF-16 has a zero byte. */
function hintAtUtf16({ bytes, response }: Received): string {
  const isDeclared = /utf-16/i.test(response.headers.get('content-type')!);
  const mayBeUtf16 = !isDeclared && (bytes[0] === 0) !== (bytes[1] === 0);
  return mayBeUtf16 ? '; it may be UTF-16 with no byte-order mark or charset' : '';
}

/** In markup no one place is at fault, and the content type says more. */
function placeFault(text: string): string {
  const fault = !/^\s*</.test(text) && findJsonFault(text, guardLength(text));
  if (!fault) return '';
  const lines = text.slice(0, fault.index).split(/\r\n?|\n/);
  return `: ${fault.reason} at line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
}
