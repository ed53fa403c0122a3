import type { SerializedError } from 'rxjs-steady';

/** Puts an error in words for the reader. */
export function explain({ name, status }: SerializedError): string {
  if (name === 'CircuitOpenError') return 'The circuit is open, so the server was not asked.';
  if (status === 404) return 'Lost in the post (404).';
  return status ? `The server could not answer (${status}).` : 'The server could not be reached.';
}
