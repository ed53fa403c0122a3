import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

/** A server on loopback that answers `<url><id>` with `{ id }`. */
export interface RealServer {
  readonly url: string;
  stop(): Promise<void>;
}

/** The ms that the work behind each answer takes. */
export const LATENCY = 40;

/** The application behind every limit. It notes in `carriedOut` each id that reaches it. */
export const backend =
  (carriedOut: number[] = []): RequestListener =>
  (request, response) => {
    const id = Number(request.url?.slice(1));
    carriedOut.push(id);
    const timer = setTimeout(() => response.end(JSON.stringify({ id })), LATENCY);
    response.on('close', () => clearTimeout(timer));
  };

export const urlOf = (port: number): string => `http://127.0.0.1:${port}/`;

export async function listen(listener: RequestListener, port = 0): Promise<RealServer & { port: number }> {
  const server = createServer(listener);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const bound = (server.address() as AddressInfo).port;
  return {
    port: bound,
    url: urlOf(bound),
    async stop() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
