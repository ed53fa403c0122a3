import { cluesOf } from '../failures/cluesOf';
import { attempt, fieldOf } from '../util/attempt';
import { checkBoolean, checkOptions } from '../util/check';
import { redactText, redactUrl } from './redact';

/** An error as plain data. A field that the error lacks is left out. */
export interface SerializedError {
  name: string;
  message: string;
  status?: number;
  code?: string | number;
  method?: string;
  /** Without credentials, query or fragment. */
  url?: string;
  stack?: string;
  cause?: SerializedError;
  errors?: SerializedError[];
}

export interface SerializeOptions {
  /**
   * Whether to include stack traces.
   * @default false
   */
  stack?: boolean | undefined;
}

const MAX_DEPTH = 5;
const MAX_ERRORS = 10_000;
const MAX_TEXT_LENGTH = 16_384;

interface Walk {
  readonly withStack: boolean;
  readonly ancestors: unknown[];
  errorsLeft: number;
}

/**
 * Turns anything thrown into plain data, fit for a store action or a log. It copies a fixed list of fields, so headers
 * and bodies stay out, and it strips credentials and queries from URLs, also where a message quotes one.
 * It survives cycles, and no error makes it throw.
 *
 * It goes 5 levels deep, and takes at most 10,000 errors and 16,384 characters of each text. A header value or a body
 * that the platform quotes in a message is removed, and a stack frame keeps its line and column.
 *
 * @example
 * catchError((error) => of(loadFailed({ error: serializeError(error) })));
 */
export function serializeError(error: unknown, options?: SerializeOptions): SerializedError;
/** As a callback of `map`, which passes an index too. */
export function serializeError(error: unknown): SerializedError;
export function serializeError(error: unknown, options: SerializeOptions = {}): SerializedError {
  if (typeof options !== 'number') checkOptions('serializeError', options);
  const { stack = false } = options;
  checkBoolean('serializeError', 'stack', stack);
  return serialize(error, { withStack: stack, ancestors: [], errorsLeft: MAX_ERRORS });
}

function serialize(error: unknown, walk: Walk): SerializedError {
  walk.errorsLeft--;
  if (Object(error) !== error) return { name: 'Error', message: clean(String(error)) };

  const { status, method, url } = cluesOf(error);
  const code = fieldOf(error, 'code');
  const stack = walk.withStack && text(error, 'stack');

  const data: SerializedError = {
    name: clean(text(error, 'name') ?? 'Error'),
    message: clean(text(error, 'message') ?? '', url),
  };
  if (status !== undefined) data.status = status;
  if (typeof code === 'string') data.code = clean(code);
  else if (Number.isInteger(code)) data.code = code as number;
  if (method) data.method = clean(method).toUpperCase();
  if (url) data.url = redactUrl(url).slice(0, MAX_TEXT_LENGTH);
  if (stack) data.stack = clean(stack, url);
  if (walk.ancestors.length < MAX_DEPTH) addNested(data, error, walk);
  return data;
}

function addNested(data: SerializedError, error: unknown, walk: Walk): void {
  const mayVisit = (nested: unknown): boolean => walk.errorsLeft > 0 && !walk.ancestors.includes(nested);
  walk.ancestors.push(error);
  const cause = fieldOf(error, 'cause');
  if (cause !== undefined && mayVisit(cause)) data.cause = serialize(cause, walk);
  const errors = attempt(() => {
    const list = fieldOf(error, 'errors');
    return Array.isArray(list) ? Array.from<unknown>(list.slice(0, MAX_ERRORS)) : undefined;
  });
  if (errors) data.errors = errors.flatMap((nested) => (mayVisit(nested) ? [serialize(nested, walk)] : []));
  walk.ancestors.pop();
}

/** A URL that the cut would halve is left out, since half a password could not be recognised. */
function clean(value: string, url?: string): string {
  if (value.length <= MAX_TEXT_LENGTH) return redactText(value, url);
  const start = value.slice(0, MAX_TEXT_LENGTH);
  const halved = start.indexOf('//', start.lastIndexOf(' '));
  return `${redactText(halved < 0 ? start : start.slice(0, halved), url)}…`;
}

function text(from: unknown, key: string): string | undefined {
  const value = fieldOf(from, key);
  return typeof value === 'string' ? value : undefined;
}
