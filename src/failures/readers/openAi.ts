import type { Clues, Found } from '../Clues';

/** Reads the SDKs of OpenAI and Anthropic, whose errors may all be named "Error". */
export function readOpenAi({ message }: Found): Clues | undefined {
  if (message === 'Request was aborted.') return { kind: 'cancel' };
  return message === 'Request timed out.' ? { kind: 'timeout' } : undefined;
}
