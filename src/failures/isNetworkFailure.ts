/** How Node, Chromium, Firefox, Safari and React Native begin the `TypeError` of a failed connection. */
const WORDINGS =
  /^(fetch failed$|terminated$|failed to fetch|network ?error|load failed|network request failed|error in (body|input) stream|the (internet|network) connection)/i;

/** Node's codes for a request that it refused to send. */
const MISTAKES = /INVALID_(ARG|URL)|NOT_SUPPORTED|REQ_CONTENT/;

/** Tells `fetch`'s `TypeError` for a failed connection from a programmer's mistake, which is a `TypeError` too. */
export function isNetworkFailure(error: unknown): boolean {
  const { name, message, cause } = Object(error) as { name?: string; message: string; cause?: { code?: string } };
  if (name !== 'TypeError' || !WORDINGS.test(message)) return false;
  // Node says "fetch failed" for an unknown scheme or a redirect loop too, and then the cause has no code.
  return message !== 'fetch failed' || !cause || (!!cause.code && !MISTAKES.test(cause.code));
}
