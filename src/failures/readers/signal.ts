import type { Clues, Found } from '../Clues';
import { labelOf } from '../labelOf';

interface Options {
  signal?: AbortSignal;
}

interface SignalledError {
  /** axios and gaxios */
  config?: Options;
  /** ofetch and got */
  options?: Options;
  /** Octokit */
  request?: { request?: Options };
}

/** Where an error keeps the call's signal, that tells a cancel with any reason, and a timeout from a cancel. */
export function readSignal(
  { kind = 'cancel', status = 0 }: Found,
  { config, options, request }: SignalledError,
): Clues | undefined {
  const signal = (config ?? options ?? request?.request)?.signal;
  if (!signal?.aborted || kind !== 'cancel' || status >= 300) return undefined;
  return { kind: labelOf(signal.reason).name === 'TimeoutError' ? 'timeout' : 'cancel' };
}
