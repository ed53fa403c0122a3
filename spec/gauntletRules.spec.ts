import { concatWith, delay, NEVER, retry, tap, timer } from 'rxjs';
import { unprotected } from '../bench/gauntlet/contenders';
import { judge } from '../bench/gauntlet/goals';
import { oracleAnswers } from '../bench/gauntlet/oracle';
import { Play } from '../bench/gauntlet/Play';
import { ROWS } from '../bench/gauntlet/rows';
import { sceneOf } from '../bench/gauntlet/Scene';
import { bucket, fixedWindows, healthy, outages, seats, slidingWindow } from '../bench/gauntlet/servers';

const rowNamed = (name) => ROWS.find((row) => row.name === name);

describe("the gauntlet's oracle", () => {
  it.each([
    ['a healthy server', healthy, [10, 10, 10, 20, 20]],
    ['an outage', () => outages({ from: 5, to: 100 }), [10, 10, 10, 110, 110]],
    ['a server that dies', () => outages({ from: 5, to: Infinity }), [10, 10, 10]],
    ['fixed windows', () => fixedWindows(() => 2, 100, 30), [10, 10, 80, 80, 180]],
    ['a sliding window', () => slidingWindow(2, 100), [10, 10, 110, 110, 210]],
    ['a bucket', () => bucket(20, 2), [10, 10, 60, 110, 160]],
    ['two seats', () => seats(2), [10, 10, 20, 20, 30]],
  ])('wastes no time on %s', (_, server, answers) => {
    expect(oracleAnswers({ server, concurrency: 3, latencies: [10, 10, 10, 10, 10] })).toEqual(answers);
  });
});

describe('the gauntlet fails a client that', () => {
  const retries = (count, wait) => (scheduler) => retry({ count, delay: () => timer(wait, scheduler) });

  it.each([
    ['loses inputs', 'outage-5s-503', () => unprotected({}).protect, /^lost \d+/],
    ['is slow', 'outage-5s-503', retries(1, 60_000), /^time [\d.]+×$/],
    ['hammers', 'outage-5s-503', retries(Infinity, 200), /^refused \d+ > 150$/],
    ['holds up a healthy server', 'healthy', (scheduler) => delay(1, scheduler), /^changed the timeline$/],
    ['keeps sending a doomed input', 'doomed-inputs', retries(10, 1), /^sent a doomed input 11 times$/],
    ['outstays its patience', 'dead-503', retries(1, 60_000), /^ended [\d.]+ s after the server/],
    ['hangs', 'healthy', () => concatWith(NEVER), /never ended$/],
    ['leaves timers', 'healthy', (scheduler) => tap(() => scheduler.schedule(() => {}, 1e6)), /^left 3000 timers$/],
  ])('%s', (_, name, protectWith, miss) => {
    const scene = sceneOf(rowNamed(name), 1);
    const log = new Play(scene, ({ scheduler }) => ({ protect: protectWith(scheduler) })).finish();
    expect(judge(scene, log).misses.join(', ')).toMatch(miss);
  });
});

describe('a varied scene', () => {
  it('is fixed by its seed, and draws each figure from a tenth to ten times the stated one', () => {
    const row = { ...rowNamed('sliding-200-in-4s'), load: { inputs: 1 } };
    const limits = Array.from({ length: 200 }, (_, seed) => sceneOf(row, seed, true).figures.limit);
    expect(sceneOf(row, 7, true).figures.limit).toBe(limits[7]);
    expect(limits.filter((limit) => limit < 20 || limit > 2000)).toEqual([]);
    expect(Math.min(...limits)).toBeLessThan(25);
    expect(Math.max(...limits)).toBeGreaterThan(1600);
  });
});
