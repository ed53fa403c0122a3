/**
 * A user name and password. The first form is for a password with a raw "/", "?" or "#": that makes the URL invalid,
 * and the platform then quotes it whole. It must not take a port for a password. The bounds keep the search linear.
 */
const CREDENTIALS = /\/\/(?:[^\s/:@[]{0,256}:(?!\d*[/?#])\S{0,2048}@|[^\s/?#]{1,2048}@)/g;

/** A URL without its credentials, query and fragment, on one line. It may be relative or invalid. */
export function redactUrl(url: string): string {
  return url
    .replace(CREDENTIALS, '//')
    .replace(/[?#].*/s, '')
    .replace(/\p{Cc}/gu, encodeURIComponent);
}

/**
 * Text without the credentials, queries and fragments of the URLs that it quotes, and without quoted header values.
 * @param url - A URL that the text is known to be about. Only so can a query with spaces in it be found.
 */
export function redactText(text: string, url?: string): string {
  return (url ? text.split(url).join(redactUrl(url)) : text)
    .replace(CREDENTIALS, '//')
    .replace(/\S+/g, redactWord)
    .replace(/".*" is an invalid header value/s, 'invalid header value')
    .replace(/\bBearer [\w.~+/=-]{8,}/g, 'Bearer');
}

/** Leaves "why?", "a?.b" and "#3" alone, and keeps the punctuation after a URL. */
function redactWord(word: string): string {
  const start = word.search(/[?#][^.]/);
  if (start < 0 || !(word.lastIndexOf('/', start) >= 0 || word.includes('=', start))) return word;
  return word.slice(0, start) + /["')\]:,.]{0,3}$/.exec(word)![0];
}
