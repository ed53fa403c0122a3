import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

/** A server on loopback that answers `<url><id>` with `{ id }`. */
export interface RealServer {
  readonly url: string;
  stop(): Promise<void>;
}

/** The ms that the work behind each answer takes. */
export const LATENCY = 40;

export const idOf = (request: IncomingMessage): number => Number(request.url?.slice(1));

/** The application behind every limit. It notes in `carriedOut` each id that reaches it. */
export const backend =
  (carriedOut: number[] = [], latency = LATENCY): RequestListener =>
  (request, response) => {
    const id = idOf(request);
    carriedOut.push(id);
    const timer = setTimeout(() => response.end(JSON.stringify({ id })), latency);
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
