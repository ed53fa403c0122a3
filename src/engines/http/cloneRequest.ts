import { noteOn } from '../../util/noteOn';

/**
 * A `Request` gives up its body when it is sent, so each attempt sends a clone.
 *
 * Some versions of Node (20.19, 22.18, 24.4) cancel the body of the original when its latest clone is collected.
 * So the original holds on to that one.
 */
export function cloneRequest(request: Request): Request {
  const clone = request.clone();
  noteOn<{ latest?: Request }>(request, 'clones', () => ({})).latest = clone;
  return clone;
}

export function isRequest(value: unknown): value is Request {
  return typeof (value as Partial<Request> | undefined)?.clone === 'function';
}

/** Firefox has no `Request.body`, and there the method is all that tells. */
export function mayHaveBody({ body, method }: Request): boolean {
  return body !== null && method !== 'GET' && method !== 'HEAD';
}
