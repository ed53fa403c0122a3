// Real processes share a quota while things go wrong. A loaded machine can only make a start later, so no test here
// asks that anything be soon.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { isRunning, kill, nextMessage } from '../../bench/servers/children.mts';
import { BOUNDED, scriptsRun, startRedis, until } from './support.mts';

const RATE = { limit: 5, interval: 100 };

/** Starts a Redis, and a worker for each of the settings, on the two libraries in turn. */
async function startCrowd(test, ...settings) {
  const redis = await startRedis(test);
  const workers = await Promise.all(
    settings.map(async (own, index) => {
      const all = { port: redis.port, library: index % 2 ? 'redis' : 'ioredis', rate: RATE, ...own };
      const child = fork(new URL('worker.mjs', import.meta.url), [JSON.stringify(all)], { execArgv: [] });
      test.after(() => kill(child));
      await nextMessage(child);
      const worker = { child, starts: [], lost: [], ordersTaken: 0 };
      child.on('message', ({ startedAt, lost, isOrderTaken }) => {
        if (isOrderTaken) worker.ordersTaken++;
        else if (lost) worker.lost.push(lost);
        else worker.starts.push(startedAt);
      });
      return worker;
    }),
  );
  const starts = () => workers.flatMap((worker) => worker.starts).sort((a, b) => a - b);
  const send = (calls, to = workers) => {
    const began = Date.now();
    for (const { child } of to) child.send({ calls });
    return began;
  };
  const finish = (calls, those = workers) =>
    until(test, () =>
      those.every(({ child, starts, lost }) => {
        assert.deepEqual([isRunning(child), lost], [true, []]);
        return starts.length === calls;
      }),
    );
  return { ...redis, workers, starts, send, finish };
}

/** No start comes before the rate allows, counted from `began`. Each clock may round a ms off. */
function assertKeepsTo({ limit, interval }, starts, began) {
  starts.forEach((time, index) => {
    const earliest = Math.floor(index / limit) * interval;
    assert.ok(time - began >= earliest - 2, `start ${index} came after ${time - began} ms, and not ${earliest}`);
  });
}

describe('processes that share a quota', { concurrency: 2 }, () => {
  const OUTAGES = {
    'killed and restarted': [(server) => server.kill(), (server) => server.launch()],
    frozen: [(server) => server.freeze(), (server) => server.thaw()],
  };
  for (const [name, [stop, resume]] of Object.entries(OUTAGES)) {
    it(`wait while Redis is ${name}, and then go on at the rate`, BOUNDED, async (test) => {
      const { server, workers, starts, send, finish } = await startCrowd(test, {}, {}, {});
      send(20);
      await until(test, () => starts().length >= 10);
      await stop(server);
      const stoppedAt = Date.now();
      send(10);
      await sleep(700);
      const resumedAt = Date.now();
      await resume(server);
      await finish(30);

      // Each may hold one permit from before.
      assert.ok(starts().filter((time) => time > stoppedAt && time < resumedAt).length <= workers.length);
      const later = starts().filter((time) => time >= resumedAt);
      assertKeepsTo(RATE, later.slice(workers.length), resumedAt);
    });
  }

  it('need no more round trips when the scripts are flushed', BOUNDED, async (test) => {
    const { admin, starts, send, finish } = await startCrowd(test, {}, {});
    const began = send(20);
    await until(test, async () => (await admin.script('FLUSH')) && starts().length >= 30);
    await finish(20);
    assertKeepsTo(RATE, starts(), began);
    assert.equal(await scriptsRun(admin), 40);
  });

  it('lose one permit to a worker that is killed while it waits', BOUNDED, async (test) => {
    const rate = { limit: 1, interval: 50 };
    const { admin, workers, starts, send, finish } = await startCrowd(test, { rate }, { rate }, { rate });
    const [victim, ...others] = workers;
    const began = send(1000, [victim]);
    send(10, others);
    await until(test, () => victim.starts.length >= 2);
    await kill(victim.child);
    await finish(10, others);
    assertKeepsTo(rate, starts(), began);
    assert.ok((await scriptsRun(admin)) <= starts().length + 2, 'one permit, and one start that it had yet to report');
  });

  it("keep to Redis's clock when theirs are an hour wrong", BOUNDED, async (test) => {
    const { starts, send, finish } = await startCrowd(test, { clockError: 3_600_000 }, { clockError: -3_600_000 }, {});
    const began = send(15);
    await finish(15);
    assertKeepsTo(RATE, starts(), began);
  });

  it('spend one permit each on any number of calls that leave while Redis is asked', BOUNDED, async (test) => {
    const { server, admin, workers, send, finish } = await startCrowd(test, {}, {});
    server.freeze();
    for (const { child } of workers) child.send({ calls: 100, leavesAtOnce: true });
    send(3);
    await until(test, () => workers.every(({ ordersTaken }) => ordersTaken === 2));
    server.thaw();
    await finish(3);
    assert.equal(await scriptsRun(admin), 6);
  });

  it('each keep to their own rate where they give different ones', BOUNDED, async (test) => {
    const strict = { limit: 2, interval: 100 };
    const { workers, starts, send, finish } = await startCrowd(test, { rate: strict }, {});
    const began = send(12);
    await finish(12);
    assertKeepsTo(strict, workers[0].starts, began);
    assertKeepsTo(RATE, starts(), began);
  });
});
