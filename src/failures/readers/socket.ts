import type { Clues, Found } from '../Clues';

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

/** Words in OpenSSL's codes, such as `DEPTH_ZERO_SELF_SIGNED_CERT` and `UNABLE_TO_VERIFY_LEAF_SIGNATURE`. */
const CERTIFICATE_WORDS = ['CERT', 'LEAF'];

interface SocketError {
  syscall?: string;
}

/** Reads the codes of sockets and TLS, which most clients on a server pass on. */
export function readSocket({ code, message, status = 0 }: Found, { syscall }: SocketError): Clues | undefined {
  // Such a code was copied from the server's answer, and is about some other connection.
  if (status >= 300) return undefined;
  const text = String(code);
  if (blamesCertificate(text, message)) return { kind: 'network', isUnsent: true, isTransient: false };
  if (syscall === 'connect' || NEVER_CONNECTED.includes(text)) return { kind: 'network', isUnsent: true };
  // The headers are over Node's limit.
  if (text.endsWith('_OVERFLOW')) return { kind: 'lasting' };
  if (!BROKEN.includes(text)) return undefined;
  // axios, got and superagent borrow these codes for the caller's timeout.
  return { kind: /^timeout/i.test(message) ? 'timeout' : 'network' };
}

/** Deno and workerd have no code, and say it in words. */
function blamesCertificate(code: string, message: string): boolean {
  return code.split('_').some((word) => CERTIFICATE_WORDS.includes(word)) || message.includes('invalid peer cert');
}
