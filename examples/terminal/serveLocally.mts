import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface LocalServer {
  readonly origin: string;
  close(): void;
}

/** Serves JSON on loopback. `answer` says how long each request takes, and what it gets. */
export async function serveLocally(
  answer: (path: string) => { ms: number; status: number; body: unknown },
): Promise<LocalServer> {
  const server = createServer((request, response) => {
    const { ms, status, body } = answer(request.url ?? '/');
    const timer = setTimeout(() => {
      response.writeHead(status, { 'content-type': 'application/json' });
      response.end(JSON.stringify(body));
    }, ms);
    response.on('close', () => clearTimeout(timer));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return { origin: `http://127.0.0.1:${port}`, close: () => server.close().closeAllConnections() };
}
