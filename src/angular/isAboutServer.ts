import { HttpErrorResponse } from '@angular/common/http';
import { isTransient } from 'rxjs-steady';

/** Errors can be each other's causes, in a cycle. */
const MOST_CAUSES = 8;

/**
 * Whether an error from the rest of the chain is a response, a failed connection or a timeout, or was caused by one.
 * `steady` would retry any error that it does not know, and here such an error is a later interceptor's last word.
 *
 * @param wasSent - Whether the attempt has had its `Sent` event.
 */
export function isAboutServer(error: unknown, wasSent: boolean): boolean {
  // The fetch backend reports a request that it cannot build as a failed connection, but with no URL.
  if (error instanceof HttpErrorResponse) return wasSent || !!error.status || !!error.url || isTransient(error.error);
  try {
    for (let depth = 0; error && depth < MOST_CAUSES; depth++) {
      const { name, statusCode, status = statusCode, cause } = error as Record<string, unknown>;
      const hasHttpStatus = typeof status === 'number' && status >= 100 && status < 600;
      if (hasHttpStatus || error instanceof HttpErrorResponse || String(name).endsWith('TimeoutError')) return true;
      error = cause;
    }
  } catch {
    // An error whose fields cannot be read is no answer of a server's.
  }
  return false;
}
