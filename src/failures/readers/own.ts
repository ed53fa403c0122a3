import type { Clues, Found } from '../Clues';

interface OwnError {
  retryAfter?: number;
}

/** Reads the errors of this package that say more than their name and status. */
export function readOwn({ name, status }: Found, { retryAfter }: OwnError): Clues | undefined {
  if (name === 'CircuitOpenError') return { kind: 'lasting', isUnsent: true, wait: retryAfter };
  // An opaque response: the server did answer, and the browser hides what it said.
  return name === 'HttpError' && status === 0 ? { kind: 'lasting' } : undefined;
}
