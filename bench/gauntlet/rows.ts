import { chance } from './chance';
import { draft6, draft7, draft8, gitHub, noConnection, retryAfter, status, type Fail } from './failures';
import { givesUp, leavesBadInputs, paces, staysOutOfTheWay } from './goals';
import { toScene, type Load, type Scene, type Setup } from './Scene';
import { bucket, fixedWindows, healthy, seats, slidingWindow, type Server } from './servers';

/** A named example of a server. */
export interface Row {
  readonly name: string;
  /** Where its batch differs from the usual one. */
  readonly load?: Partial<Load>;
  /** @param phase - From 0 to 1: how far through a window the play begins. */
  readonly setUp: (phase: number) => Setup;
}

const LOAD: Load = { inputs: 3000, concurrency: 64, latency: 80 };

export function sceneOf({ name, load, setUp }: Row, seed: number): Scene {
  return toScene(seed, {}, { ...LOAD, ...load }, setUp(chance(seed, name)()));
}

const FORMS = Object.entries({ 503: status(503), 500: status(500), 502: status(502), noconn: noConnection });
const WELL = { server: healthy, fail: status(500), goal: paces() };

/** The server is up for a second before each outage, or for as many calls at a lower concurrency. */
function outageRow(name: string, lengths: number[], fail: Fail, concurrency: number): Row {
  let to = 0;
  const outages = lengths.map((length) => {
    const from = to + (1000 * LOAD.concurrency) / concurrency;
    to = from + length;
    return { from, to, fail };
  });
  return { name, load: { concurrency }, setUp: () => ({ ...WELL, outages }) };
}

const outageRows = (suffix: string, concurrency: number): Row[] =>
  Object.entries({ '5s': [5000], '40s': [40_000], twice: [5000, 15_000] }).flatMap(([kind, lengths]) =>
    FORMS.map(([form, fail]) => outageRow(`outage-${kind}-${form}${suffix}`, lengths, fail, concurrency)),
  );

const limitRow = (name: string, fail: Fail, server: (phase: number) => Server, clients = 1): Row => ({
  name,
  setUp: (phase) => ({ server: () => server(phase), fail, clients, goal: paces(clients > 1 ? 0.15 : undefined) }),
});

const windows = (limit: number, length: number) => (phase: number) => fixedWindows(() => limit, length, phase * length);
const [LIMIT, WINDOW] = [300, 10_000];
const changingLimitAt = (time: number): number => (time < 10_000 ? 100 : time < 30_000 ? 20 : 150);

export const ROWS: readonly Row[] = [
  { name: 'healthy', setUp: () => ({ ...WELL, goal: staysOutOfTheWay }) },
  ...outageRows('', LOAD.concurrency),
  ...outageRows('-serial', 1),
  limitRow('window-100-a-second', status(429), windows(100, 1000)),
  limitRow('window-600-a-minute', status(429), windows(600, 60_000)),
  limitRow('stated-retry-after', retryAfter(), windows(LIMIT, WINDOW)),
  limitRow('stated-draft-6', draft6(LIMIT, WINDOW), windows(LIMIT, WINDOW)),
  limitRow('stated-draft-7', draft7(LIMIT, WINDOW), windows(LIMIT, WINDOW)),
  limitRow('stated-draft-8', draft8(LIMIT, WINDOW), windows(LIMIT, WINDOW)),
  // Its windows end on whole seconds, in which its header speaks.
  limitRow('stated-github', gitHub(LIMIT), (phase) => windows(LIMIT, WINDOW)(Math.floor(phase * 10) / 10)),
  limitRow('sliding-200-in-4s', status(429), () => slidingWindow(200, 4000)),
  ...[429, 503].flatMap((code) => [
    limitRow(`bucket-50-${code}`, status(code), () => bucket(50, 20)),
    limitRow(`bucket-2-${code}`, status(code), () => bucket(2, 2)),
  ]),
  limitRow('changing-100-20-150', status(429), (phase) => fixedWindows(changingLimitAt, 1000, phase * 1000)),
  limitRow('at-once-6-503', status(503), () => seats(6)),
  limitRow('at-once-20-429', status(429), () => seats(20)),
  limitRow('four-clients', status(429), () => bucket(50, 20), 4),
  ...[500, 503].map((code) => ({
    name: `noise-${code}`,
    setUp: () => ({ ...WELL, noise: { shareAt: () => 0.07, fail: status(code) } }),
  })),
  { name: 'bad-inputs', setUp: () => ({ ...WELL, bad: { share: 0.01, fail: status(500) }, goal: leavesBadInputs }) },
  ...FORMS.map(([form, fail]) => ({
    name: `dead-${form}`,
    setUp: () => ({ ...WELL, outages: [{ from: 1000, to: Infinity, fail }], goal: givesUp(1000) }),
  })),
];
