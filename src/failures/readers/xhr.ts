import type { Clues, Thrown } from '../Clues';
import { isAbort } from '../isAbort';

/** What browsers say of a request that they will not send. */
const MISTAKE = /^Failed to (execute|construct|parse)|valid URL/;
/** Angular's NG02825: the body is over the limit that it keeps on a server. */
const BODY_TOO_LARGE = -2825;

interface XhrError extends Thrown {
  /** Angular's: what lies behind a status of 0. */
  error?: Thrown | null;
  /** `ajax`'s. */
  xhr?: Partial<XMLHttpRequest>;
}

/** Reads Angular's `HttpErrorResponse` and RxJS's `AjaxError`, which give a status of 0 where no answer came. */
export function readXhr({ error, xhr }: XhrError, { status, kind }: Clues): Clues | undefined {
  if (status === 0) return { kind: kind ?? kindBehind(error ?? {}), cause: error };
  return xhr && { headers: { get: (name) => headerOf(xhr, name) } };
}

function kindBehind(cause: Thrown): Clues['kind'] {
  if (isAbort(cause)) return 'cancel';
  if (cause.name === 'TimeoutError') return 'timeout';
  return cause.code === BODY_TOO_LARGE || MISTAKE.test(cause.message!) ? 'lasting' : 'network';
}

/** Chromium logs an error when it is asked for a header that CORS hides, so the list is looked at first. */
function headerOf(xhr: Partial<XMLHttpRequest>, name: string): unknown {
  const isHidden = xhr.getAllResponseHeaders?.().includes(`${name}:`) === false;
  return isHidden ? undefined : xhr.getResponseHeader?.(name);
}
