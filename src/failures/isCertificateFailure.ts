import { readFailure } from './readFailure';

/** Whether a connection failed over its certificate, which is the one failure of the network that lasts. */
export function isCertificateFailure(error: unknown): boolean {
  const { kind, isTransient } = readFailure(error, 0);
  return kind === 'network' && !isTransient;
}
