import { readFailure } from './readFailure';

/** Whether a connection failed over its certificate, or the handshake around it. No other failure of the network lasts. */
export function isCertificateFailure(error: unknown): boolean {
  const { kind, isTransient } = readFailure(error, 0);
  return kind === 'network' && !isTransient;
}
