import type { Clues, Thrown } from '../Clues';
import { isAbort } from '../isAbort';

const TIMEOUTS = ['TimeoutError', 'RequestTimeoutError'];

const LASTING = [
  // A mistake in the program
  'TypeError',
  'SyntaxError',
  'ReferenceError',
  'RangeError',
  // An answer that came whole, and is not what was wanted
  'ParseError',
  'ZodError',
  '$ZodError',
  'ValiError',
  'ValidationError',
  'SchemaValidationError',
  // A limit of the caller's own
  'BodyTooLargeError',
  'ResponseSizeError',
  'QueueOverflowError',
];

/** Reads the names that mean the same whoever uses them. */
export function readName(error: Thrown): Clues | undefined {
  const { name = '' } = error;
  if (isAbort(error)) return { kind: 'cancel' };
  if (name === 'NetworkError') return { kind: 'network' };
  if (TIMEOUTS.includes(name)) return { kind: 'timeout' };
  return LASTING.includes(name) ? { kind: 'lasting' } : undefined;
}
