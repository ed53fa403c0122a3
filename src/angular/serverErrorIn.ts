import { HttpErrorResponse } from '@angular/common/http';
import { isTransient } from 'rxjs-steady';

/** Errors can be each other's causes, in a cycle. */
const MOST_CAUSES = 8;

export interface ServerError {
  readonly status?: unknown;
  readonly url?: unknown;
  /** Only the fetch backend tells of a redirect, and not in the oldest Angular. */
  readonly redirected?: unknown;
}

/**
 * Finds the response, failed connection or timeout that an error from the rest of the chain is, or was caused by.
 * `steady` would retry any error that it does not know, and here such an error is a later interceptor's last word.
 *
 * @param wasSent - Whether the attempt has had its `Sent` event.
 */
export function serverErrorIn(error: unknown, wasSent: boolean): ServerError | undefined {
  if (error instanceof HttpErrorResponse) {
    // The fetch backend reports a request that it cannot build as a failed connection, but with no URL.
    return wasSent || error.status || error.url || isTransient(error.error) ? error : undefined;
  }
  try {
    for (let depth = 0; error && depth < MOST_CAUSES; depth++) {
      const { name, statusCode, status = statusCode, cause } = error as Record<string, unknown>;
      const hasHttpStatus = typeof status === 'number' && status >= 100;
      if (hasHttpStatus || error instanceof HttpErrorResponse || String(name).endsWith('TimeoutError')) return error;
      error = cause;
    }
  } catch {
    // An error whose fields cannot be read is no answer of a server's.
  }
  return undefined;
}
