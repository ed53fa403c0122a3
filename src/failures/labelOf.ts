import { fieldOf } from '../util/attempt';
import type { Label } from './Clues';

export function labelOf(error: unknown): Label {
  return { name: textOf(error, 'name'), message: textOf(error, 'message'), code: fieldOf(error, 'code') };
}

function textOf(error: unknown, key: string): string {
  const value = fieldOf(error, key);
  return typeof value === 'string' ? value : '';
}
