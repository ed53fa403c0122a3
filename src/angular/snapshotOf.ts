import { HttpParams, type HttpRequest } from '@angular/common/http';

/**
 * A backend reads a body at once, so callers are free to change it afterwards, as by clearing a form. This gives a
 * function for each attempt to call: it gives the request itself, or, if its body has changed, a clone with the old one.
 */
export function snapshotOf(request: HttpRequest<unknown>): () => HttpRequest<unknown> {
  const restore = restorerOf(request.body);
  return () => {
    const body = restore?.();
    return body === undefined ? request : request.clone({ body });
  };
}

/** A restorer gives the old body, or `undefined` while that is unchanged. A body that cannot change needs none. */
function restorerOf(body: unknown): (() => unknown) | undefined {
  if (typeof body !== 'object' || !body || body instanceof Blob || body instanceof HttpParams) return undefined;

  if (body instanceof ArrayBuffer) {
    const copy = body.slice(0);
    return () => (isSame(new Uint8Array(copy), new Uint8Array(body)) ? undefined : copy);
  }
  if (body instanceof FormData) {
    const entries = [...body];
    return () => (isSame(entries.flat(), [...body].flat()) ? undefined : formOf(entries));
  }
  if (body instanceof URLSearchParams) {
    const text = body.toString();
    return () => (body.toString() === text ? undefined : new URLSearchParams(text));
  }
  const json = jsonOf(body);
  return json === undefined ? undefined : () => (jsonOf(body) === json ? undefined : (JSON.parse(json) as unknown));
}

/** Bytes, and a body that cannot be written as JSON, may be meant for a later interceptor to encode. */
function jsonOf(body: object): string | undefined {
  try {
    return ArrayBuffer.isView(body) ? undefined : JSON.stringify(body);
  } catch {
    return undefined;
  }
}

function isSame(before: ArrayLike<unknown>, now: ArrayLike<unknown>): boolean {
  let index = 0;
  while (index < before.length && before[index] === now[index]) index++;
  return index === before.length && index === now.length;
}

function formOf(entries: [string, FormDataEntryValue][]): FormData {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}
