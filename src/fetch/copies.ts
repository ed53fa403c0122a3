// `fetch` takes its arguments in at the call, so its caller may change them straight afterwards. A request that waits,
// or is sent again, needs copies.

import { cloneOf } from '../engines/http/cloneOf';
import { attempt } from '../util/attempt';
import { cancelBody } from '../util/cancelBody';

export function copyHeaders(headers: HeadersInit): HeadersInit {
  return Symbol.iterator in Object(headers) ? new Headers(headers) : { ...headers };
}

/** Text and a `Blob` cannot change, and are given back as they are. */
export function copyBody(body: BodyInit): BodyInit {
  if (typeof body === 'string') return body;
  if (body instanceof ArrayBuffer) return body.slice(0);
  if (ArrayBuffer.isView(body)) return new Uint8Array(body.buffer, body.byteOffset, body.byteLength).slice();
  if (body instanceof URLSearchParams) return new URLSearchParams(body);
  // React Native's `FormData` cannot be listed.
  if (!(body instanceof FormData && body.forEach)) return body;
  const form = new FormData();
  body.forEach((value, name) => form.append(name, value));
  return form;
}

/**
 * Whether a `Request` was made from a stream, which a clone would have to hold in memory. The body of every `Request`
 * looks like one, but the Fetch standard refuses the mode "no-cors" only for those that are.
 */
export function isMadeFromStream(request: Request): boolean {
  const clone = cloneOf(request);
  const probe = attempt(() => new Request(clone, { method: 'POST', mode: 'no-cors', cache: 'no-store' }));
  cancelBody((probe ?? clone).body);
  return !probe;
}
