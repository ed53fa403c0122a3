import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

const servers: Server[] = [];

afterEach(() => {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});

/** Starts a server on loopback, for the length of one test. */
export async function serve(handle: RequestListener) {
  const log = { url: '', requests: [] as IncomingMessage[], connections: 0, abandoned: 0 };
  const server = createServer((request, response) => {
    log.requests.push(request);
    response.on('close', () => response.writableEnded || log.abandoned++);
    handle(request, response);
  });
  server.on('connection', () => log.connections++);
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  log.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  return log;
}

/** The URL of a server that has just stopped. */
export async function refusedUrl() {
  const { url } = await serve(() => {});
  await once(servers.pop()!.close(), 'close');
  return url;
}

export const answer =
  (status: number, body: string | Uint8Array = '', headers = {}): RequestListener =>
  (_, response) =>
    response.writeHead(status, headers).end(body);

/** Sends the start of a body, and never the rest. */
export const stall =
  (status = 200, start: string | Uint8Array = '{"a":'): RequestListener =>
  (_, response) =>
    response.writeHead(status).write(start);

/** Sends the start of a body, and drops the connection. */
export const cut =
  (status = 200): RequestListener =>
  (_, response) =>
    response.writeHead(status, { 'content-length': 100 }).write('{"a":', () => response.destroy());

/** Sends until the client leaves, or up to 256 MiB. */
export const endless =
  (status = 200): RequestListener =>
  (_, response) => {
    const chunk = Buffer.alloc(65_536, 'x');
    let left = 4096;
    const more = () => (left-- ? response.write(chunk, (error) => error || more()) : response.end());
    response.writeHead(status);
    more();
  };
