import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Redis } from 'ioredis';
import { createClient } from 'redis';
import { defer, firstValueFrom, of, throwError } from 'rxjs';
import { Pacer, rateLimit, RateLimiter, steady } from 'rxjs-steady';
import { redisStore } from 'rxjs-steady/redis';
import { BOUNDED, ignore, scriptsRun, startRedis, until } from './support.mts';

async function nodeRedis(test, port) {
  const client = createClient({ socket: { host: '127.0.0.1', port } }).on('error', ignore);
  test.after(() => client.destroy());
  return client.connect();
}

function ioRedis(test, port, options = {}) {
  const client = new Redis(port, '127.0.0.1', options).on('error', ignore);
  test.after(() => client.disconnect());
  return client;
}

const CLIENTS = {
  'node-redis': nodeRedis,
  ioredis: ioRedis,
  'ioredis with numbers as strings': (test, port) => ioRedis(test, port, { stringNumbers: true }),
  'a function': async (test, port) => {
    const client = await nodeRedis(test, port);
    return (command) => client.sendCommand(command);
  },
};

const rate = { limit: 10, interval: 100 };
const callThrough = (store) => firstValueFrom(of('started').pipe(rateLimit(new RateLimiter({ rate, store }))));

for (const [name, connect] of Object.entries(CLIENTS)) {
  describe(name, { concurrency: true }, () => {
    it('shares a rate at one round trip a call, and its keys expire', BOUNDED, async (test) => {
      const { admin, port } = await startRedis(test);
      const client = await connect(test, port);
      const began = Date.now();
      await Promise.all(Array.from({ length: 41 }, () => callThrough(redisStore(client, 'api'))));
      assert.ok(Date.now() - began >= 400);
      assert.equal(await scriptsRun(admin), 41);
      await until(test, async () => !(await admin.keys('*')).length);
    });

    it('holds a limiter to the wait that a pacer was told', BOUNDED, async (test) => {
      const { admin, port } = await startRedis(test);
      const store = redisStore(await connect(test, port), 'api');
      const began = Date.now();
      const refused$ = throwError(() => ({ status: 429, headers: { 'retry-after-ms': '500' } }));
      const call = refused$.pipe(steady(new Pacer({ store }))).subscribe();
      await until(test, async () => (await scriptsRun(admin)) >= 2);
      call.unsubscribe();
      await callThrough(store);
      assert.ok(Date.now() - began >= 499);
    });

    it('fails at once, with the cause, on a key of another type or a user with no right', BOUNDED, async (test) => {
      const { admin, port } = await startRedis(test);
      const store = redisStore(await connect(test, port), 'api', { patience: Infinity });
      await admin.set('rxjs-steady:v1:{api}:starts', 'other');
      await assert.rejects(callThrough(store), { name: 'LimitStoreError', message: /WRONGTYPE/ });
      await admin.acl('SETUSER', 'default', '-eval');
      await assert.rejects(callThrough(store), { name: 'LimitStoreError', message: /NOPERM/ });
    });

    it('fails a call unsent when Redis stays down, and serves the next when it is back', BOUNDED, async (test) => {
      const { server, port } = await startRedis(test);
      const client = await connect(test, port);
      const pacer = new Pacer({ rate, store: redisStore(client, 'api', { patience: 300 }) });
      let sent = 0;
      const call = () => firstValueFrom(defer(() => of(++sent)).pipe(steady(pacer)));
      await server.kill();
      await assert.rejects(call(), (error) => error.name === 'LimitStoreError' && error.cause instanceof Error);
      assert.deepEqual([sent, pacer.state], [0, 'flowing']);
      await server.launch();
      await until(test, () => call().catch(ignore));
      assert.equal(sent, 1);
    });
  });
}
