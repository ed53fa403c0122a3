import type { Clues, Found } from '../Clues';
import { isAbort } from '../isAbort';

const LASTING = [
  // A mistake in the program
  'TypeError',
  'SyntaxError',
  'ReferenceError',
  'RangeError',
  'URIError',
  // An answer that came whole, and is not what was wanted
  'ParseError',
  'ValidationError',
  // A limit of the caller's own
  'BodyTooLargeError',
  'ResponseSizeError',
  'QueueOverflowError',
  'LimitStoreError',
];

interface NamedError {
  /** What a schema found: Zod's, Valibot's, or any Standard Schema in ky. */
  issues?: unknown;
}

/** Reads the names that mean the same whoever uses them. */
export function readName(found: Found, { issues }: NamedError): Clues | undefined {
  const { name } = found;
  if (isAbort(found)) return { kind: 'cancel' };
  if (name.endsWith('TimeoutError')) return { kind: 'timeout' };
  if (name === 'NetworkError') return { kind: 'network' };
  return LASTING.includes(name) || Array.isArray(issues) ? { kind: 'lasting' } : undefined;
}
