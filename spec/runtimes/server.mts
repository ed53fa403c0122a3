// The server that every runtime talks to. `/ask/ID/503,ok` gives those answers in turn, and then the last one again.
import { execFileSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import type { Report, Seen } from './types.mts';

const LIST = JSON.stringify(Array.from({ length: 2000 }, (_, index) => index));
const GZIP = gzipSync(LIST);

/** A body with no length, whose end is the end of the connection. */
const untilClosed =
  (body: string | Buffer, headers = ''): RequestListener =>
  ({ socket }) => {
    socket.write(`HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nConnection: close\r\n${headers}\r\n`);
    socket.end(body);
  };

const JSON_TYPE = { 'content-type': 'application/json' };

const ANSWERS: Record<string, RequestListener> = {
  ok: (_, response) => response.writeHead(200, JSON_TYPE).end('{"title":"Schnee ❄"}'),
  429: (_, response) => response.writeHead(429, { 'retry-after-ms': 20 }).end(),
  503: (_, response) => response.writeHead(503).end(),
  throttled: (_, response) => response.writeHead(200, JSON_TYPE).end('{"errors":[{"type":"RATE_LIMITED"}]}'),
  long400: (_, response) => response.writeHead(400).end('x'.repeat(300_000)),
  stall400: (_, response) => response.writeHead(400, JSON_TYPE).write('x'.repeat(100_000)),
  redirect: (_, response) => response.writeHead(302, { location: '/' }).end(),
  stall: (_, response) => response.writeHead(200, JSON_TYPE).write('{"a":'),
  cut: (_, response) =>
    response.writeHead(200, { ...JSON_TYPE, 'content-length': 100 }).write('{"a":', () => response.destroy()),
  cutChunks: (_, response) => response.writeHead(200, JSON_TYPE).write('{"a":', () => response.destroy()),
  dropped: ({ socket }) => socket.destroy(),
  malformed: ({ socket }) => socket.end('HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\n1'),
  plainHalf: untilClosed(LIST.slice(0, LIST.length / 2)),
  gzipHeader: untilClosed(GZIP.subarray(0, 10), 'Content-Encoding: gzip\r\n'),
  gzipHalf: untilClosed(GZIP.subarray(0, GZIP.length / 2), 'Content-Encoding: gzip\r\n'),
};

export interface TestServer {
  readonly origin: string;
  /** The same server on another port. */
  readonly otherOrigin: string;
  /** Nothing listens here. */
  readonly refusingOrigin: string;
  readonly selfSignedOrigin: string;
  /** What `/` loads in a browser. */
  script: string;
  nextReport(signal: AbortSignal): Promise<Report>;
  close(): void;
}

export async function startServer(): Promise<TestServer> {
  const seen = new Map<string, Seen[]>();
  const reports = new EventEmitter();

  const route: RequestListener = async (request, response) => {
    const [, path, id = '', answers = ''] = request.url!.split('/');
    const body = await text(request).catch(() => '(cut)');
    const requests = seen.get(id) ?? [];
    if (path === 'ask') {
      const entry: Seen = { method: request.method!, body, isClosed: false };
      seen.set(id, [...requests, entry]);
      response.on('close', () => (entry.isClosed = true));
      const names = answers.split(',');
      ANSWERS[names[requests.length] ?? names.at(-1)!]!(request, response);
    } else if (path === 'seen') {
      response.end(JSON.stringify(requests));
    } else if (path === 'report') {
      reports.emit('report', JSON.parse(body));
      response.end();
    } else if (path === 'script') {
      response.writeHead(200, { 'content-type': 'text/javascript' }).end(handle.script);
    } else {
      response.writeHead(200, { 'content-type': 'text/html' }).end('<script type="module" src="/script"></script>');
    }
  };
  const [server, other] = [createServer(route), createServer(route)];
  const pem = makeCertificate();
  const selfSigned = createSecureServer({ key: pem, cert: pem }, ANSWERS['ok']);
  const refusing = createServer();

  const handle: TestServer = {
    origin: `http://${await listen(server)}`,
    otherOrigin: `http://${await listen(other)}`,
    selfSignedOrigin: `https://${await listen(selfSigned)}`,
    refusingOrigin: `http://${await listen(refusing)}`,
    script: '',
    nextReport: async (signal) => (await once(reports, 'report', { signal }))[0],
    close: () => [server, other, selfSigned].forEach((open) => open.close().closeAllConnections()),
  };
  refusing.close();
  return handle;
}

async function listen(server: Pick<Server, 'listen' | 'address'>): Promise<string> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** A key and its self-signed certificate, in one text. */
function makeCertificate(): string {
  const args = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=127.0.0.1 -keyout -';
  return execFileSync('openssl', args.split(' '), { encoding: 'utf8', stdio: 'pipe' });
}
