import { refuse } from '../../util/check';
import { isThenable } from '../../util/promises';

const OBJECT = '[object Object]';

/** The text of the option `json`. */
export function toJsonText(fn: string, json: unknown): string {
  if (isThenable(json)) refuse(fn, 'json', 'a value, and not a promise of one', json);
  let text: string | undefined;
  try {
    text = JSON.stringify(json);
  } catch (cause) {
    throw new TypeError(`${fn}: json must be a value that JSON can hold, with no cycle or BigInt`, { cause });
  }
  // A `Map`, `FormData` or `Blob` would go as "{}", and its content be lost.
  const isLost = text === undefined || (text === '{}' && tagOf(json) !== OBJECT);
  if (isLost) refuse(fn, 'json', 'a value that JSON can hold', json);
  return text;
}

/** `fetch` sends what it does not know as text, which for an object is "[object Object]". */
export function checkNotPlainData(fn: string, body: unknown): void {
  if (isPlainData(body))
    refuse(fn, 'body', 'text, bytes, a form or a stream (to send JSON, use the option json)', body);
}

/** Firefox sends any stream as "[object ReadableStream]". Browsers and workerd do the like with an async iterable. */
export function checkPlatformCanStream(fn: string, body: object): void {
  // An empty stand-in, since the test would use the body up.
  const standIn = 'getReader' in body ? new ReadableStream() : (async function* () {})();
  const init = { method: 'POST', body: standIn, duplex: 'half' } as RequestInit;
  const isTakenForText = new Request('http://localhost', init).headers.has('content-type');
  if (isTakenForText) refuse(fn, 'body', 'of a kind that fetch can send on this platform, such as a Blob', body);
}

function isPlainData(body: unknown): boolean {
  if (Array.isArray(body)) return body.flat(Infinity).some(isPlainData);
  if (tagOf(body) !== OBJECT) return false;
  const members = body as object;
  // In React Native and in polyfills, a `FormData` or `Blob` has no tag of its own.
  if (['append', 'slice'].some((name) => typeof Reflect.get(members, name) === 'function')) return false;
  return typeof members.toString !== 'function' || `${body as string}` === OBJECT;
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value);
}
