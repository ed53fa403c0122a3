import type { Clues, Thrown } from '../Clues';
import { isCertificateError } from '../isCertificateError';

const NEVER_CONNECTED = [
  'ECONNREFUSED',
  'ENOTFOUND',
  'EAI_AGAIN',
  'UND_ERR_CONNECT_TIMEOUT',
  'ConnectionRefused', // Bun
  'FailedToOpenSocket',
];

const CUT = [
  'ECONNRESET',
  'ECONNABORTED',
  'EPIPE',
  'ETIMEDOUT',
  'UND_ERR_SOCKET',
  'ConnectionClosed', // Bun
  'Malformed_HTTP_Response',
];

interface SocketError extends Thrown {
  syscall?: string;
}

/** Reads the codes of Node's and Bun's sockets, which most clients there pass on. */
export function readSocket(error: SocketError, { kind }: Clues): Clues | undefined {
  const code = error.code as string;
  if (isCertificateError(error)) return { kind: 'network', isUnsent: true, isTransient: false };
  if (error.syscall === 'connect' || NEVER_CONNECTED.includes(code)) return { kind: 'network', isUnsent: true };
  return kind !== 'timeout' && CUT.includes(code) ? { kind: 'network' } : undefined;
}
