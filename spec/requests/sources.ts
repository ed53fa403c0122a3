import { text } from 'node:stream/consumers';
import { fetchAs, fetchJson } from 'rxjs-steady';
import { serve } from '../support/server';

/** Both request sources, for `describe.each`. */
export const SOURCES = [
  ['fetchJson', fetchJson],
  ['fetchAs', (input, init) => fetchAs(input, (response) => response.json(), init)],
];

/** Answers with each status in turn, and then with 200. It keeps what it was sent. */
export async function recordingServer(...statuses: number[]) {
  const sent = [];
  const { url } = await serve(async (request, response) => {
    const { method, headers } = request;
    sent.push({ method, type: headers['content-type'], id: headers['x-id'], body: await text(request) });
    response.writeHead(statuses.shift() ?? 200).end('1');
  });
  return { url, sent, bodies: () => sent.map(({ body }) => body) };
}
