import { attempt } from '../../util/attempt';
import { decodeText } from './decodeText';
import { EARLY_END, findJsonFault } from './findJsonFault';
import { guardLength } from './guardLine';
import type { Received } from './parseBody';

/**
 * Whether a body that gave no JSON was cut on its way. With no length and no chunks, a body ends when its connection
 * does, so `fetch` takes a cut for the end. Most platforms do so even in the middle of gzip.
 */
export function isUnreportedCut({ request, response, bytes }: Received): boolean {
  const { url, body, headers } = response;
  // A response with no URL was made by a script, and has crossed no network.
  if (!url || !body || request.method === 'HEAD' || [204, 205].includes(response.status)) return false;
  if (headers.has('content-length') || /chunked/i.test(headers.get('transfer-encoding')!)) return false;
  const text = attempt(() => decodeText(bytes, headers, true));
  if (text === undefined) return false;
  // White space alone is taken as an empty body is.
  if (bytes.length && !/^\s+$/.test(text)) return stopsMidway(text);

  const isCompressed = /gzip|deflate|br|zstd/i.test(headers.get('content-encoding')!);
  // HTTP/2 needs no length either, and there a proxy may compress the empty answer to a write.
  return isCompressed && (request.method === 'GET' || /close/i.test(headers.get('connection')!));
}

function stopsMidway(text: string): boolean {
  return ")]}',\r".startsWith(text) || findJsonFault(text, guardLength(text))?.reason === EARLY_END;
}
