import type { Clues, HeaderBag, Thrown } from '../Clues';

/** Parts of the names of AWS's throttling errors, most of which come with status 400. */
const THROTTLING = ['Throttl', 'ThroughputExceeded', 'RequestLimitExceeded', 'TooManyRequests', 'SlowDown'];

interface AwsError extends Thrown {
  $metadata?: { httpStatusCode?: number };
  $response?: { headers?: HeaderBag };
  $retryable?: { throttling?: boolean };
}

/** Reads the AWS SDK v3. */
export function readAws({ name = '', $metadata, $response, $retryable }: AwsError): Clues | undefined {
  if (!$metadata?.httpStatusCode) return undefined;
  return {
    status: $metadata.httpStatusCode,
    headers: $response?.headers,
    isRefusal: $retryable?.throttling || THROTTLING.some((part) => name.includes(part)),
    isTransient: $retryable || name.startsWith('RequestTimeout') ? true : undefined,
  };
}
