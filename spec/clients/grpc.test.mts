import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { promisify } from 'node:util';
import * as grpc from '@grpc/grpc-js';
import { verdictOn, waitAfter } from './support/verdictOn.mts';

interface Scene {
  /** The server's part. It gets the client's call too, so that it can cancel it once it has arrived. */
  serve(reply: grpc.sendUnaryData<Buffer>, call: grpc.ClientUnaryCall, server: grpc.Server): void;
  readonly isStopped?: boolean;
  readonly timeout?: number;
}

const PATH = '/books/get';
const asIs = (bytes: Buffer): Buffer => bytes;

/** The error of one call to a server on loopback, by a client that takes 100 bytes at most. */
async function errorIn({ serve, isStopped, timeout = 20_000 }: Scene): Promise<unknown> {
  const server = new grpc.Server();
  server.register<Buffer, Buffer>(PATH, (_, reply) => serve(reply, call, server), asIs, asIs, 'unary');
  const port = await promisify(server.bindAsync).call(server, '127.0.0.1:0', grpc.ServerCredentials.createInsecure());
  if (isStopped) await promisify(server.tryShutdown).call(server);

  const client = new grpc.Client(`ipv4:127.0.0.1:${port}`, grpc.credentials.createInsecure(), {
    'grpc.enable_http_proxy': 0,
    'grpc.enable_retries': 0,
    'grpc.max_receive_message_length': 100,
  });
  let call: grpc.ClientUnaryCall;
  const error = await new Promise((resolve) => {
    call = client.makeUnaryRequest(PATH, asIs, asIs, Buffer.alloc(0), { deadline: Date.now() + timeout }, resolve);
  });
  client.close();
  server.forceShutdown();
  assert.ok(error, 'Expected the call to fail');
  return error;
}

describe('grpc-js', () => {
  const expects = (verdict: string, what: string, scene: Scene): void =>
    void it(`${what} is ${verdict}`, async () => assert.equal(verdictOn(await errorIn(scene)), verdict));

  for (const [verdict, codes] of Object.entries({
    lasting: [1, 3, 5, 6, 7, 9, 11, 12, 15, 16],
    transient: [2, 4, 10, 13, 14],
    'not carried out': [8],
  })) {
    for (const code of codes) expects(verdict, grpc.status[code]!, { serve: (reply) => reply({ code }) });
  }

  expects('not carried out', 'a closed port', { serve: () => {}, isStopped: true });
  expects('transient', 'a timeout', { serve: () => {}, timeout: 100 });
  expects('lasting', 'a cancel', { serve: (_, call) => call.cancel() });
  expects('transient', 'a cut', { serve: (_, __, server) => server.forceShutdown() });
  expects('lasting', 'a message over its limit', { serve: (reply) => reply(null, Buffer.alloc(101)) });

  it('a pushback is a stated wait', async () => {
    const metadata = new grpc.Metadata();
    metadata.set('grpc-retry-pushback-ms', '250');
    assert.equal(waitAfter(await errorIn({ serve: (reply) => reply({ code: 8, metadata }) })), 250);
  });
});
