import type { Clues, Found } from '../Clues';

/** The phases that can time out before anything is sent. */
const CONNECTING: unknown[] = ['lookup', 'connect', 'secureConnect'];

interface GotError {
  event?: string;
}

export function readGot({ name, code }: Found, { event }: GotError): Clues | undefined {
  if (name === 'CancelError') return { kind: 'cancel' };
  if (code === 'ERR_UNSUPPORTED_PROTOCOL') return { kind: 'lasting' };
  return CONNECTING.includes(event) ? { isUnsent: true } : undefined;
}
