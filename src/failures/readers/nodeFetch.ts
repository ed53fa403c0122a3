import type { Clues, Found } from '../Clues';

interface FetchError {
  type: string;
}

const LASTING_TYPES = ['max-size', 'redirect', 'invalid-json'];

/** Reads node-fetch, and so gaxios, which wraps it. There is a type for each way in which a redirect can fail. */
export function readNodeFetch({ name }: Found, { type }: FetchError): Clues | undefined {
  return name === 'FetchError' && LASTING_TYPES.some((end) => type.endsWith(end)) ? { kind: 'lasting' } : undefined;
}
