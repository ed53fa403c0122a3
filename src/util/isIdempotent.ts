const IDEMPOTENT_METHODS = ['GET', 'HEAD', 'OPTIONS', 'TRACE', 'QUERY', 'PUT', 'DELETE'];

/** Whether a request may be sent twice with no harm: by its method, or because it carries an idempotency key. */
export function isIdempotent(method: string, headers: { get(name: string): string | null }): boolean {
  return IDEMPOTENT_METHODS.includes(method.toUpperCase()) || !!headers.get('Idempotency-Key');
}
