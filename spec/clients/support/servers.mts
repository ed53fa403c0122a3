import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { generate } from 'selfsigned';

const selfSigned = await generate([{ name: 'commonName', value: '127.0.0.1' }], { algorithm: 'sha256' });

type Send = (url: string) => Promise<unknown>;

/** The error of a call to a server on loopback, which runs for that call alone. */
export function errorFrom(handle: RequestListener, send: Send): Promise<unknown> {
  return errorAt(createServer(handle), 'http', send);
}

export function errorFromSelfSigned(send: Send): Promise<unknown> {
  return errorAt(createSecureServer({ key: selfSigned.private, cert: selfSigned.cert }, answer(200)), 'https', send);
}

/** The error of a call to a server that has just stopped. */
export function errorFromStopped(send: Send): Promise<unknown> {
  const server = createServer();
  return errorAt(server, 'http', (url) => once(server.close(), 'close').then(() => send(url)));
}

async function errorAt(server: Server, scheme: string, send: Send): Promise<unknown> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    return await rejectionOf(send(`${scheme}://127.0.0.1:${(server.address() as AddressInfo).port}`));
  } finally {
    server.close().closeAllConnections();
  }
}

export function rejectionOf(call: Promise<unknown>): Promise<unknown> {
  return call.then(
    () => Promise.reject(new Error('Expected the call to fail')),
    (error: unknown) => error,
  );
}

/** Text is sent as XML, and anything else as JSON. */
export function answer(status: number, headers = {}, body: unknown = { error: { message: 'No' } }): RequestListener {
  const [type, text] = typeof body === 'string' ? ['xml', body] : ['json', JSON.stringify(body)];
  return (_, response) => response.writeHead(status, { 'content-type': `application/${type}`, ...headers }).end(text);
}

export const hang: RequestListener = () => {};

export const reset: RequestListener = (request) => request.destroy();

/** Sends the start of a body, and drops the connection. */
export const cut: RequestListener = (_, response) =>
  response
    .writeHead(200, { 'content-type': 'application/json', 'content-length': 100 })
    .write('{"a":', () => setTimeout(() => response.destroy(), 20));
