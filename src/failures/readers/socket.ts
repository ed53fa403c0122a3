import type { Clues, Found } from '../Clues';
import { blamesCertificate, blamesHandshake } from '../tls';

const NEVER_CONNECTED = [
  'ECONNREFUSED',
  'ENOTFOUND',
  'EAI_AGAIN',
  'UND_ERR_CONNECT_TIMEOUT',
  // Bun
  'ConnectionRefused',
  'FailedToOpenSocket',
];

const BROKEN = [
  'ECONNRESET',
  'ECONNABORTED',
  'EPIPE',
  'ETIMEDOUT',
  'EHOSTUNREACH',
  'ENETUNREACH',
  'UND_ERR_SOCKET',
  // Bun
  'ConnectionClosed',
  'InvalidContentLength',
  'InvalidHTTPResponse',
  'Malformed_HTTP_Response',
];

interface SocketError {
  syscall?: string;
}

/** Reads the codes of sockets and TLS, which most clients on a server pass on. */
export function readSocket(found: Found, { syscall }: SocketError): Clues | undefined {
  const { code, message, status = 0 } = found;
  // Such a code was copied from the server's answer, and is about some other connection.
  if (status >= 300) return undefined;
  const text = String(code);
  if (blamesCertificate(found) || blamesHandshake(found))
    return { kind: 'network', isUnsent: true, isTransient: false };
  if (syscall === 'connect' || NEVER_CONNECTED.includes(text)) return { kind: 'network', isUnsent: true };
  // The headers are over Node's limit.
  if (text.endsWith('_OVERFLOW')) return { kind: 'lasting' };
  if (!BROKEN.includes(text)) return undefined;
  // axios, got and superagent borrow these codes for the caller's timeout.
  return { kind: /^timeout/i.test(message) ? 'timeout' : 'network' };
}
