// Answers `/N` with N, after 1 to 4 ms, or one time in 25 after 40 ms. It runs in a process of its own.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { seededRandom } from 'rxjs-steady/testing';

const server = createServer((request, response) => {
  const id = Number(request.url!.slice(1));
  const random = seededRandom(id);
  const delay = random() < 0.04 ? 40 : 1 + Math.floor(random() * 4);
  setTimeout(() => response.setHeader('content-type', 'application/json').end(JSON.stringify({ id })), delay);
});
server.keepAliveTimeout = 120_000;
server.listen(0, '127.0.0.1', () => process.send!((server.address() as AddressInfo).port));
process.on('disconnect', () => process.exit());
