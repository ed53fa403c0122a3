import type { Label } from './Clues';

/** Words in OpenSSL's codes, such as `DEPTH_ZERO_SELF_SIGNED_CERT` and `UNABLE_TO_VERIFY_LEAF_SIGNATURE`. */
const CERTIFICATE_CODE = /(^|_)(CERT|LEAF)(_|$)/;

/** OpenSSL's reasons, in a code or a message. The first two are what it makes of an answer in plain HTTP. */
const NO_AGREEMENT =
  /(ERR_SSL_|SSL routines).*(wrong.version|length.too.long|protocol|handshake.failure|legacy.reneg|too.small|unrecognized.name|certificate|unknown.ca)/i;

/** What Bun and Deno say of an answer in plain HTTP. */
const NOT_TLS = /server speak TLS|Connect\): received corrupt/;

/** Whether the server's certificate was not accepted. Deno and workerd have no code, and say it in words. */
export function blamesCertificate({ code, message }: Label): boolean {
  return CERTIFICATE_CODE.test(String(code)) || message.includes('invalid peer cert');
}

/** Whether the two sides cannot agree on TLS, as when the port speaks plain HTTP. They would fail alike every time. */
export function blamesHandshake({ code, message }: Label): boolean {
  return NO_AGREEMENT.test(`${String(code)} ${message}`.slice(0, 1024)) || NOT_TLS.test(message);
}
