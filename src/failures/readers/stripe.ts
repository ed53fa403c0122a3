import type { Clues, Found } from '../Clues';

interface StripeError {
  type?: string;
  detail?: unknown;
}

export function readStripe(_: Found, { type, detail }: StripeError): Clues | undefined {
  if (type === 'StripeConnectionError') return { kind: 'network', cause: detail };
  // It may have status 400.
  return type === 'StripeRateLimitError' ? { isRefusal: true } : undefined;
}
