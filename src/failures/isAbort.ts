/** True for the errors with which `fetch`, Node and axios answer an aborted signal. */
export function isAbort(error: unknown): boolean {
  const name = (error as Partial<Error> | undefined)?.name;
  return name === 'AbortError' || name === 'CanceledError';
}
