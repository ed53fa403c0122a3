import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { createApi, type Wait } from './api.mts';
import { BOOK, type ChapterText } from './book.mts';
import { serveFile } from './files.mts';
import { problem, type Reply } from './reply.mts';

export interface BookServerOptions {
  /** 0 takes any free port. */
  port?: number;
  book?: readonly ChapterText[];
  /** How the server spends the time that an answer takes. */
  wait?: Wait;
}

const BUILD_FOLDER = fileURLToPath(new URL('../dist', import.meta.url));
const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:",
  'x-content-type-options': 'nosniff',
};

const sleep: Wait = ({ ms, signal }) => setTimeout(ms, undefined, { signal });

/** Serves the built app and its API, on the loopback interface only. */
export async function serveBook({ port = 0, book = BOOK, wait = sleep }: BookServerOptions = {}) {
  const api = createApi(book, wait);

  async function route({ method = '', url: target = '' }: IncomingMessage, signal: AbortSignal): Promise<Reply> {
    if (!target.startsWith('/')) return problem(400, 'The target must be a path.');
    const url = new URL(`http://127.0.0.1${target}`);
    if (url.pathname.startsWith('/api/')) return api(method, url, signal);
    return serveFile(BUILD_FOLDER, method, url.pathname);
  }

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const client = new AbortController();
    response.on('close', () => response.writableEnded || client.abort());
    const { status, headers, body } = await route(request, client.signal).catch((error: unknown) => {
      if (!client.signal.aborted) console.error(error);
      return problem(500, 'The server failed.');
    });
    if (!client.signal.aborted) response.writeHead(status, { ...HEADERS, ...headers }).end(body);
  }

  const server = createServer(respond).listen(port, '127.0.0.1');
  await once(server, 'listening');
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close(): void {
      server.close().closeAllConnections();
    },
  };
}
