import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface BookServer {
  readonly urls: string[];
  close(): void;
}

const TITLES = ['Harbour', 'Fog', 'The Lamp', 'Low Tide', 'The Wreck', 'Salt', 'Signals', 'Landfall'];

/** Serves a chapter at `/chapters/N` on loopback. `behave` says how long it takes, and with what status. */
export async function serveBook(behave: (chapter: number) => { ms: number; status: number }): Promise<BookServer> {
  const handle: RequestListener = (request, response) => {
    const chapter = Number(request.url?.split('/').pop());
    const { ms, status } = behave(chapter);
    const timer = setTimeout(() => {
      response.writeHead(status, { 'content-type': 'application/json' });
      response.end(JSON.stringify(status === 200 ? { title: TITLES[chapter - 1] } : { error: 'unavailable' }));
    }, ms);
    response.on('close', () => clearTimeout(timer));
  };
  const server = createServer(handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return {
    urls: TITLES.map((_, index) => `http://127.0.0.1:${port}/chapters/${index + 1}`),
    close: () => server.close().closeAllConnections(),
  };
}

/** Uneven delays, and chapter 5 is broken. */
export function serveUnevenBook(): Promise<BookServer> {
  const delays = [150, 700, 250, 100, 300, 600, 120, 200];
  return serveBook((chapter) => ({ ms: delays[chapter - 1] ?? 0, status: chapter === 5 ? 500 : 200 }));
}

/** Answers 503 to its third request, and to the next four. */
export function serveFlakyBook(): Promise<BookServer> {
  let requests = 0;
  return serveBook((chapter) => ({ ms: 80 + chapter * 10, status: ++requests >= 3 && requests <= 7 ? 503 : 200 }));
}
