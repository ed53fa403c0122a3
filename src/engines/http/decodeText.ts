// Both patterns take only the characters of a token, so that what a server sent is safe to put in a message.
const MEDIA_TYPE = /^[\w.+-]{1,64}\/[\w.+-]{1,64}/;
const CHARSET = /;\s*charset\s*=\s*["']?([\w.:-]{1,40})/i;

export function mediaTypeOf(headers: Headers): string | undefined {
  return MEDIA_TYPE.exec(headers.get('content-type') ?? '')?.[0];
}

/**
 * Decodes a body by its byte-order mark or a declared UTF-16 charset, else as UTF-8 where that is valid, else by the
 * declared charset. If none fits, it throws an error whose message names the encodings that were tried.
 *
 * @param isCut - The body may end in the middle of a character, which is then left out.
 */
export function decodeText(bytes: Uint8Array, headers: Headers, isCut = false): string {
  const encodings = chooseEncodings(bytes, headers);
  let cause: unknown;
  for (const encoding of encodings) {
    try {
      const decoder = new TextDecoder(encoding, { fatal: true });
      if (encoding === 'utf-8' && !isCut) return decoder.decode(bytes);
      // Unless it streams, Node 20 reads Windows-1252 as Latin-1, and garbles "€" and curly quotes.
      return decoder.decode(bytes, { stream: true }) + (isCut ? '' : decoder.decode());
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(`cannot be decoded as ${encodings.map((name) => name.toUpperCase()).join(' or ')}`, { cause });
}

function chooseEncodings(bytes: Uint8Array, headers: Headers): string[] {
  const marked = encodingOfMark(bytes);
  if (marked) return [marked];
  const declared = CHARSET.exec(headers.get('content-type') ?? '')?.[1]!.toLowerCase() ?? 'utf-8';
  // JSON begins with an ASCII character, so the place of the zero byte gives the byte order.
  if (declared === 'utf-16') return [bytes[0] === 0 ? 'utf-16be' : 'utf-16le'];
  if (declared === 'utf-8' || declared.startsWith('utf-16')) return [declared];
  return ['utf-8', declared];
}

/** No platform decodes UTF-32. It is told apart so that the error names it. */
function encodingOfMark(bytes: Uint8Array): string | undefined {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, index) => bytes[index] === byte);
  if (startsWith(0xef, 0xbb, 0xbf)) return 'utf-8';
  if (startsWith(0xff, 0xfe, 0, 0) || startsWith(0, 0, 0xfe, 0xff)) return 'utf-32';
  if (startsWith(0xff, 0xfe)) return 'utf-16le';
  if (startsWith(0xfe, 0xff)) return 'utf-16be';
  return undefined;
}
