// Every pattern here is anchored or bounded, so that the search stays linear.

const CREDENTIALS = /\/\/[^\s/?#]{1,2048}@/g;
/** A password with a raw "/", "?" or "#" makes a URL invalid, and the platform then quotes it whole. */
const RAW_CREDENTIALS = /\/\/[^\s/:[]{0,256}:(?!\d*[/?#])[^\s@?]{0,1024}(\?[^\s@=]{0,1024})?@/g;
/** The platform's messages that end in a URL, which may have spaces in it. */
const QUOTED_URL = /(Failed to parse URL from |includes credentials: )(.*)/;
/** The platforms' messages that quote a header or a body. What lies between the two groups is the quotation. */
const QUOTED_DATA = [
  /^([^"]*)".*"(?:\.\.\.)?( is not valid JSON)/s, // V8
  /(JSON Parse error: Unexpected identifier )".*()/, // Safari and Bun
  // Node, and with no quotes Firefox and node-fetch. The name of the function that refused it may come first.
  /^(.{0,256}?(?:Headers\.\w+|\.fetch|constructor): |).*( is (?:an invalid|not a legal HTTP) header value)/s,
  /(Invalid header value: |' has invalid value: )(?:(?!\n +at ).)*()/s, // Deno, Safari and Bun
];
/** A line of a stack, as V8 writes it, or as Firefox and Safari do. */
const FRAME = /^ +at |@\w{1,32}:\/\//;
/** What may follow a URL in a sentence. */
const PUNCTUATION = /["')\]:,.]{0,3}$/;
/** What may follow a URL in a frame: the line and column. */
const POSITION = /(:\d{1,9}){0,2}[),]{0,3}$/;

/** A URL without its credentials, query and fragment, as one word. It may be relative or invalid. */
export function redactUrl(url: string): string {
  return dropCredentials(url.replace(/[\s\p{Cc}]/gu, encodeURIComponent)).replace(/[?#].*/, '');
}

/**
 * Text without the credentials, queries and fragments of the URLs that it quotes, and without quoted headers or bodies.
 * @param url - A URL that the text is known to be about, so that it is found whole even if it has spaces in it.
 */
export function redactText(text: string, url?: string): string {
  const withoutUrl = url ? text.split(url).join(redactUrl(url)) : text;
  return QUOTED_DATA.reduce((rest, quotation) => rest.replace(quotation, '$1…$2'), withoutUrl)
    .replace(QUOTED_URL, (_, words: string, quoted: string) => words + redactUrl(quoted))
    .replace(/\bBearer [\w.~+/=-]{8,}/g, 'Bearer')
    .replace(/.+/g, redactLine);
}

function redactLine(line: string): string {
  const ending = FRAME.test(line) ? POSITION : PUNCTUATION;
  return line.replace(/\S+/g, (word) => dropQuery(dropCredentials(word), ending));
}

function dropCredentials(word: string): string {
  // The plain form goes first, and again last for what is left of a raw password that has an "@" in it.
  return word.replace(CREDENTIALS, '//').replace(RAW_CREDENTIALS, '//').replace(CREDENTIALS, '//');
}

/** Leaves "why?", "a?.b" and "#3" alone, and keeps the `ending` that follows a URL. */
function dropQuery(word: string, ending: RegExp): string {
  const start = word.search(/[?#][^.]|&[\w-]+=/);
  if (start < 0 || !(word.slice(0, start).includes('/') || word.includes('=', start))) return word;
  return word.slice(0, start) + ending.exec(word)![0];
}
