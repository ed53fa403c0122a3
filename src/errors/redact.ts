// Every pattern here is anchored or bounded, so that the search stays linear.

const CREDENTIALS = /\/\/[^\s/?#]{1,2048}@/g;
/** A password with a raw "/", "?" or "#" makes a URL invalid, and the platform then quotes it whole. */
const RAW_CREDENTIALS = /\/\/[^\s/:[]{0,256}:(?!\d*[/?#])[^\s@?]{0,1024}(\?[^\s@=]{0,1024})?@/g;
/** The platform's messages that end in a URL, which may have spaces in it. */
const QUOTED_URL = /(Failed to parse URL from |includes credentials: )(.*)/;
/** The platform's messages that quote a header or the start of a body. */
const QUOTED_DATA = /^([^"]*)".*"(?:\.\.\.)? (is an invalid header value|is not valid JSON)/s;

/** A URL without its credentials, query and fragment, as one word. It may be relative or invalid. */
export function redactUrl(url: string): string {
  return dropCredentials(url.replace(/[\s\p{Cc}]/gu, encodeURIComponent)).replace(/[?#].*/, '');
}

/**
 * Text without the credentials, queries and fragments of the URLs that it quotes, and without quoted headers or bodies.
 * @param url - A URL that the text is known to be about, so that it is found whole even if it has spaces in it.
 */
export function redactText(text: string, url?: string): string {
  return (url ? text.split(url).join(redactUrl(url)) : text)
    .replace(QUOTED_URL, (_, words: string, quoted: string) => words + redactUrl(quoted))
    .replace(QUOTED_DATA, '$1… $2')
    .replace(/\bBearer [\w.~+/=-]{8,}/g, 'Bearer')
    .replace(/\S+/g, (word) => dropQuery(dropCredentials(word)));
}

function dropCredentials(word: string): string {
  // The plain form goes first, and again last for what is left of a raw password that has an "@" in it.
  return word.replace(CREDENTIALS, '//').replace(RAW_CREDENTIALS, '//').replace(CREDENTIALS, '//');
}

/** Leaves "why?", "a?.b" and "#3" alone, and keeps the punctuation after a URL. */
function dropQuery(word: string): string {
  const start = word.search(/[?#][^.]|&[\w-]+=/);
  if (start < 0 || !(word.slice(0, start).includes('/') || word.includes('=', start))) return word;
  return word.slice(0, start) + /["')\]:,.]{0,3}$/.exec(word)![0];
}
