// Outside CI: `node --import tsx --test spec/redis/cluster.mts` shares quotas on a cluster of three nodes.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { Cluster } from 'ioredis';
import { createCluster } from 'redis';
import { firstValueFrom, of } from 'rxjs';
import { rateLimit, RateLimiter } from 'rxjs-steady';
import { redisStore } from 'rxjs-steady/redis';
import { freePort } from '../../bench/crowd/RedisServer.mts';
import { BOUNDED, scriptsRun, startRedis, until } from './support.mts';

const SLOTS = [
  [0, 5000],
  [5001, 10_000],
  [10_001, 16_383],
];

it('shares rates and pauses between both libraries, on every node', BOUNDED, async (test) => {
  const nodes = [];
  for (const slots of SLOTS) {
    const busPort = await freePort();
    const node = await startRedis(test, '--cluster-enabled', 'yes', '--cluster-port', `${busPort}`);
    await node.admin.cluster('ADDSLOTSRANGE', ...slots);
    await nodes[0]?.admin.cluster('MEET', '127.0.0.1', node.port, busPort);
    nodes.push(node);
  }
  for (const { admin } of nodes) await until(test, async () => /cluster_state:ok/.test(await admin.cluster('INFO')));

  const socket = { host: '127.0.0.1', port: nodes[0].port };
  const clients = [new Cluster([socket]), await createCluster({ rootNodes: [{ socket }] }).connect()];
  const share = async (key) => {
    const stores = clients.map((client) => redisStore(client, key));
    const limiters = stores.map((store) => new RateLimiter({ rate: { limit: 10, interval: 100 }, store }));
    const began = Date.now();
    await stores[key.length % 2].pause(200);
    await Promise.all(Array.from({ length: 41 }, (_, n) => firstValueFrom(of(n).pipe(rateLimit(limiters[n % 2])))));
    assert.ok(Date.now() - began >= 600);
  };
  try {
    await Promise.all(['github', 'openai', 'slack', 'stripe', 'x', 'jira', 'notion', 'discord'].map(share));
  } finally {
    clients[0].disconnect();
    clients[1].destroy();
  }
  const counts = await Promise.all(nodes.map(({ admin }) => scriptsRun(admin)));
  test.diagnostic(`scripts run on each node: ${counts.join(', ')}`);
  assert.ok(counts.every((count) => count > 0));
});
