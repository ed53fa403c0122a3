import { concatWith, delay, NEVER, retry, tap, timer } from 'rxjs';
import { unprotected } from '../bench/gauntlet/contenders';
import { drawScene } from '../bench/gauntlet/drawScene';
import { judge } from '../bench/gauntlet/goals';
import { oracleAnswers } from '../bench/gauntlet/oracle';
import { Play } from '../bench/gauntlet/Play';
import { ROWS, sceneOf } from '../bench/gauntlet/rows';
import {
  blocking,
  bucket,
  countingRefusals,
  fixedWindows,
  healthy,
  seats,
  slidingWindow,
} from '../bench/gauntlet/servers';

const rowNamed = (name) => ROWS.find((row) => row.name === name);

describe("the gauntlet's oracle", () => {
  it.each([
    ['a healthy server', {}, [10, 10, 10, 20, 20]],
    ['an outage', { outages: [{ from: 5, to: 100 }] }, [10, 10, 10, 110, 110]],
    ['an outage of a share of the inputs', { outages: [{ from: 0, to: 100, share: 0.1 }] }, [10, 10, 20, 20, 110]],
    ['a server that dies', { outages: [{ from: 5, to: Infinity }] }, [10, 10, 10]],
    ['fixed windows', { server: () => fixedWindows(() => 2, 100, 30) }, [10, 10, 80, 80, 180]],
    ['a sliding window', { server: () => slidingWindow(2, 100) }, [10, 10, 110, 110, 210]],
    ['a bucket', { server: () => bucket(20, 2) }, [10, 10, 60, 110, 160]],
    ['two seats', { server: () => seats(2) }, [10, 10, 20, 20, 30]],
    ['two workers', { workers: 2 }, [10, 10, 20, 20, 30]],
    ['bad inputs', { badInputs: new Set([0, 1]) }, [10, 10, 10]],
  ])('wastes no time on %s', (_, parts, answers) => {
    const scene = { server: healthy, concurrency: 3, latencies: [10, 10, 10, 10, 10], ...parts };
    expect(oracleAnswers(scene)).toEqual(answers);
  });
});

describe('a server that punishes', () => {
  it.each([
    ['counts refused requests', (server) => countingRefusals(server, 1000), 250],
    ['blocks', (server) => blocking(server, 1000, false), 960],
    ['prolongs its block', (server) => blocking(server, 1000, true), 1000],
  ])('%s', (_, punish, wait) => {
    const server = punish(bucket(10, 1));
    server.take(0, 0, 0);
    for (const time of [10, 50]) server.refuse(time, 0);
    expect(server.wait(50, 0)).toBe(wait);
  });
});

describe('the gauntlet fails a client that', () => {
  const retries = (count, wait) => (scheduler) => retry({ count, delay: () => timer(wait, scheduler) });

  it.each([
    ['loses inputs', 'outage-5s-503', () => unprotected({}).protect, /^lost \d+/],
    ['is slow', 'outage-5s-503', retries(1, 60_000), /^time [\d.]+×$/],
    ['hammers', 'outage-5s-503', retries(Infinity, 200), /^refused \d+ > 240$/],
    ['holds up a healthy server', 'healthy', (scheduler) => delay(1, scheduler), /^changed the timeline$/],
    ['keeps sending a bad input', 'bad-inputs', retries(10, 1), /^sent a bad input 11 times$/],
    ['outstays its patience', 'dead-503', retries(1, 60_000), /^ended [\d.]+ s after the server/],
    ['hangs', 'healthy', () => concatWith(NEVER), /never ended$/],
    ['leaves timers', 'healthy', (scheduler) => tap(() => scheduler.schedule(() => {}, 1e6)), /^left 3000 timers$/],
  ])('%s', (_, name, protectWith, miss) => {
    const scene = sceneOf(rowNamed(name), 1);
    const log = new Play(scene, ({ scheduler }) => ({ protect: protectWith(scheduler) })).finish();
    expect(judge(scene, log).misses.join(', ')).toMatch(miss);
  });
});

describe('a drawn scene', () => {
  it('is fixed by its seed, and any limit meets any kind of trouble', () => {
    const drawn = Array.from({ length: 1000 }, (_, seed) => drawScene(seed).figures);
    expect(drawScene(7).figures).toEqual(drawn[7]);
    for (const trouble of ['noise', 'outage', 'bad', 'overload']) {
      const limits = drawn.filter((figures) => figures[trouble] !== 'none').map(({ limit }) => limit);
      expect(new Set(limits).size).toBe(10);
    }
  });
});
