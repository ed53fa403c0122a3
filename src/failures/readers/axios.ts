import type { Clues, Found } from '../Clues';

const LASTING_CODES = ['ERR_BAD_OPTION', 'ERR_BAD_REQUEST', 'ERR_FR_', 'ERR_INVALID_URL'];

/** axios gives `ERR_BAD_RESPONSE` for a cut body, but also for a status or a size that the caller rejects. */
export function readAxios({ code, message }: Found): Clues | undefined {
  if (code === 'ERR_NETWORK') return { kind: 'network' };
  if (code === 'ERR_BAD_RESPONSE') return { kind: message.includes('aborted') ? 'network' : 'lasting' };
  return LASTING_CODES.some((start) => String(code).startsWith(start)) ? { kind: 'lasting' } : undefined;
}
