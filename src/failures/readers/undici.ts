import type { Clues, Found } from '../Clues';

const LASTING_CODES: unknown[] = ['UND_ERR_RES_EXCEEDED_MAX_SIZE', 'UND_ERR_INVALID_ARG'];

export function readUndici({ code }: Found): Clues | undefined {
  return LASTING_CODES.includes(code) ? { kind: 'lasting' } : undefined;
}
