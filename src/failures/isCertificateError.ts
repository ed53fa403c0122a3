import type { Thrown } from './Clues';

/** Parts of OpenSSL's codes, such as `DEPTH_ZERO_SELF_SIGNED_CERT` and `UNABLE_TO_VERIFY_LEAF_SIGNATURE`. */
const CODE_PARTS = ['_CERT', 'CERT_', 'LEAF_SIGNATURE'];

/** Whether this very error rejects a certificate. Deno's has no code, and says so in words. */
export function isCertificateError({ code, message }: Thrown): boolean {
  return CODE_PARTS.some((part) => String(code).includes(part)) || String(message).includes('invalid peer certificate');
}
