import { noteOn } from '../../util/noteOn';

/**
 * A clone of a `Request`, which gives up its body when it is sent, or of a `Response`.
 *
 * Some versions of Node (20.19, 22.18, 24.4) cancel the body of the original when its latest clone is collected.
 * So the original holds on to that one.
 */
export function cloneOf<T extends Request | Response>(original: T): T {
  const clone = original.clone() as T;
  noteOn<{ latest?: T }>(original, 'clones', () => ({})).latest = clone;
  return clone;
}

export function isRequest(value: unknown): value is Request {
  return typeof (value as Partial<Request> | undefined)?.clone === 'function';
}

/** Firefox has no `Request.body`, and there the method is all that tells. */
export function mayHaveBody({ body, method }: Request): boolean {
  return body !== null && method !== 'GET' && method !== 'HEAD';
}
