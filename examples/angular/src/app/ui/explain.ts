import type { SerializedError } from 'rxjs-steady';

/** Puts an error in words for the reader. */
export function explain({ status }: SerializedError): string {
  if (status === 404) return 'Lost in the post (404).';
  return status ? `The server could not answer (${status}).` : 'The server could not be reached.';
}
