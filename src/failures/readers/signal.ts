import type { Clues, Thrown } from '../Clues';

interface Options {
  signal?: AbortSignal;
}

interface SignalledError extends Thrown {
  /** axios and gaxios */
  config?: Options;
  /** ofetch and got */
  options?: Options;
  /** Octokit */
  request?: { request?: Options };
}

/** Where an error keeps the call's signal, that tells a cancel with any reason, and a timeout from a cancel. */
export function readSignal(
  { config, options, request }: SignalledError,
  { kind = 'cancel', status = 0 }: Clues,
): Clues | undefined {
  const signal = (config ?? options ?? request?.request)?.signal;
  if (!signal?.aborted || kind !== 'cancel' || status >= 300) return undefined;
  return { kind: (signal.reason as Thrown | null)?.name === 'TimeoutError' ? 'timeout' : 'cancel' };
}
