import type { Clues, Found } from '../Clues';

export function readSuperagent({ code, message }: Found): Clues | undefined {
  // Google's APIs have the code `ABORTED` too, for a conflict.
  if (code === 'ABORTED' && message === 'Aborted') return { kind: 'cancel' };
  return code === 'ETOOLARGE' ? { kind: 'lasting' } : undefined;
}
