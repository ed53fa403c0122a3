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
  if (body instanceof ArrayBuffer) {
    const copy = body.slice(0);
    // A buffer that has been handed to a worker has no length, and cannot be read.
    return () => (body.byteLength && isSame(new Uint8Array(copy), new Uint8Array(body)) ? undefined : copy);
  }
  if (body instanceof FormData) {
    const entries = [...body];
    return () => (isSame(entries.flat(), [...body].flat()) ? undefined : formOf(entries));
  }
  if (body instanceof URLSearchParams) {
    const text = body.toString();
    return () => (body.toString() === text ? undefined : new URLSearchParams(text));
  }
  // Text and params cannot change. Bytes, and what cannot be written as JSON, may be for a later interceptor to encode.
  if (typeof body === 'string' || body instanceof HttpParams || ArrayBuffer.isView(body)) return undefined;
  const json = jsonOf(body);
  if (json === undefined) return undefined;
  const copy = copyOf(body);
  // Each attempt gets a copy of its own, since a later interceptor may change it.
  return () => (jsonOf(body) === json ? undefined : copyOf(copy));
}

/** A copy with the same JSON. Its files and dates stay files and dates, for a later interceptor to encode. */
function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || !value || value instanceof Blob) return value;
  if (value instanceof Date) return new Date(value);
  // In a wrapper, since `toJSON` may give `undefined`.
  if ('toJSON' in value) return (JSON.parse(JSON.stringify({ value })) as { value?: unknown }).value;
  if (Array.isArray(value)) return value.map(copyOf);
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, copyOf(field)]));
}

function jsonOf(body: unknown): string | undefined {
  try {
    return JSON.stringify(body);
  } catch {
    return undefined;
  }
}

function isSame(before: ArrayLike<unknown>, now: ArrayLike<unknown>): boolean {
  for (let index = 0; index < before.length; index++) if (before[index] !== now[index]) return false;
  return before.length === now.length;
}

function formOf(entries: [string, FormDataEntryValue][]): FormData {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}
