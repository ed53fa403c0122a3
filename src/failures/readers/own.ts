import type { Clues, Thrown } from '../Clues';

interface OwnError extends Thrown {
  retryAfter?: number;
}

/** Reads the errors of this package that say more than their name and status. */
export function readOwn({ name, retryAfter }: OwnError, { status }: Clues): Clues | undefined {
  if (name === 'CircuitOpenError') return { kind: 'lasting', isUnsent: true, wait: retryAfter };
  // An opaque response: the server did answer, and the browser hides what it said.
  return name === 'HttpError' && status === 0 ? { kind: 'lasting' } : undefined;
}
