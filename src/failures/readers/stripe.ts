import type { Clues, Thrown } from '../Clues';

interface StripeError extends Thrown {
  type?: string;
  detail?: unknown;
}

export function readStripe({ type, detail }: StripeError): Clues | undefined {
  if (type === 'StripeConnectionError') return { kind: 'network', cause: detail };
  // It may have status 400.
  return type === 'StripeRateLimitError' ? { isRefusal: true } : undefined;
}
