import type { Clues, Found, HeaderBag } from '../Clues';

/** The errors that the SDK itself takes for throttling, besides those with "Throttl" in their name. Most are a 400. */
const THROTTLING = [
  'BandwidthLimitExceeded',
  'LimitExceededException',
  'PriorRequestNotComplete',
  'ProvisionedThroughputExceededException',
  'RequestLimitExceeded',
  'SlowDown',
  'TooManyRequestsException',
];

interface AwsError {
  $metadata?: { httpStatusCode?: number };
  $response?: { headers?: HeaderBag };
  $retryable?: { throttling?: boolean };
}

/** Reads the AWS SDK v3. */
export function readAws({ name }: Found, { $metadata, $response, $retryable }: AwsError): Clues | undefined {
  const status = $metadata?.httpStatusCode;
  if (!Number.isInteger(status)) return undefined;
  // The earlier call that is "in progress" may be this one's first attempt, so it is no refusal.
  const isPassing = $retryable || name.startsWith('RequestTimeout') || name === 'TransactionInProgressException';
  return {
    status,
    headers: $response?.headers,
    isRefusal: $retryable?.throttling || name.includes('Throttl') || THROTTLING.includes(name),
    isTransient: isPassing ? true : undefined,
  };
}
