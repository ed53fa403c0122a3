import { ParseError, type RequestSummary } from '../../errors/requestErrors';
import { decodeText, mediaTypeOf } from './decodeText';
import type { StandardSchema } from './types';

/** The JSON of a whole body, or `null` for an empty one. */
export function parseJson(bytes: Uint8Array, headers: Headers, request: RequestSummary): unknown {
  let text: string;
  try {
    text = decodeText(bytes, headers);
  } catch (error) {
    const { message, cause } = error as Error;
    throw new ParseError(request, describe(headers, message), { cause });
  }
  try {
    return text ? JSON.parse(text) : null;
  } catch (cause) {
    const hint = text.includes('\0') ? '; it may be UTF-16 with no byte-order mark or charset' : '';
    throw new ParseError(request, describe(headers, `is not JSON${hint}`), { cause });
  }
}

export async function validate<T>(
  json: unknown,
  schema: StandardSchema<T>,
  headers: Headers,
  request: RequestSummary,
): Promise<{ readonly value: T }> {
  const result = await schema['~standard'].validate(json);
  if (!result.issues) return result;
  throw new ParseError(request, describe(headers, 'fails the schema'), { issues: result.issues });
}

/** The best that can be made of an error's body. It never throws, because the status matters more. */
export function parseErrorBody(bytes: Uint8Array, headers: Headers, isCut: boolean): unknown {
  let text: string;
  try {
    text = decodeText(bytes, headers, isCut);
  } catch {
    text = new TextDecoder().decode(bytes); // Each bad byte shows as U+FFFD.
  }
  try {
    return mediaTypeOf(headers)?.match(/json$/i) || /^\s*[[{]/.test(text) ? JSON.parse(text) : text || null;
  } catch {
    return text || null;
  }
}

function describe(headers: Headers, problem: string): string {
  return `sent a body (${mediaTypeOf(headers) ?? 'no content type'}) that ${problem}`;
}
