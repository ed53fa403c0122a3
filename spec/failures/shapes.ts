import { readFailure } from '../../src/failures/readFailure';

export const NOW = Date.UTC(2026, 10, 6, 8, 49, 30);

export const read = (error: unknown) => readFailure(error, NOW);

/** The kind, and then each flag that is not as it is for most failures. */
export function summaryOf(error: unknown) {
  const { kind, status, isTransient, isRefusal, mayBeCarriedOut } = read(error);
  const words = [
    kind === 'status' ? status : kind,
    isTransient && 'transient',
    isRefusal && 'refusal',
    !mayBeCarriedOut && !isRefusal && 'unsent',
    mayBeCarriedOut && isRefusal && 'but carried out',
  ];
  return words.filter(Boolean).join(' ');
}

export const errorOf = (name: string, message = '', fields = {}) => Object.assign(new Error(message), { name }, fields);

export const coded = (code: unknown, message = '', fields = {}) => errorOf('Error', message, { code, ...fields });

export const fetchFailed = (cause: unknown) => new TypeError('fetch failed', { cause });

export const refused = coded('ECONNREFUSED', 'connect ECONNREFUSED 127.0.0.1:1', { syscall: 'connect' });
export const reset = coded('ECONNRESET', 'socket hang up');
export const selfSigned = coded('DEPTH_ZERO_SELF_SIGNED_CERT', 'self-signed certificate');
export const aborted = new DOMException('This operation was aborted', 'AbortError');
export const timedOut = new DOMException('The operation was aborted due to timeout', 'TimeoutError');
