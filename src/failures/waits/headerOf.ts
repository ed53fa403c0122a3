import { attempt } from '../../util/attempt';
import type { HeaderBag } from '../Clues';

/** A header by its name in lower case, or '' if it is missing or cannot be read. */
export function headerOf(headers: HeaderBag, name: string): string {
  return attempt(() => String(valueOf(headers, name) ?? '').trim()) ?? '';
}

function valueOf(headers: HeaderBag, name: string): string | undefined {
  if (typeof headers.get === 'function') return (headers as Headers).get(name) ?? undefined;
  return Object.entries(headers).find(([key]) => key.toLowerCase() === name)?.[1] as string | undefined;
}
