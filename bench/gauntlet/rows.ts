import { draft6, draft7, draft8, gitHub, noConnection, retryAfter, status, type Fail } from './failures';
import { givesUp, leavesDoomed, paces, PATIENCE, staysOutOfTheWay } from './goals';
import { STATED_LOAD, type Draw, type Load, type Row } from './Scene';
import { bucket, fixedWindows, healthy, outages, seats, slidingWindow } from './servers';

/** A client must give up on an outage or a window that outlasts its patience, so none is drawn longer than this. */
const LONGEST_WAIT = PATIENCE - 20_000;

const FORMS = Object.entries({ 503: status(503), 500: status(500), 502: status(502), noconn: noConnection });

const healthyTime = ({ inputs, latency, concurrency }: Load): number => (inputs * latency) / concurrency;
/** How long a server is up before an outage: a second at the stated load, and the same share of any other batch. */
const upTime = (load: Load): number => (1000 * healthyTime(load)) / healthyTime(STATED_LOAD);

function outageRow(name: string, lengths: number[], fail: Fail, load: Partial<Load>): Row {
  const setUp: Row['setUp'] = (draw) => {
    let to = 0;
    const spans = lengths.map((stated, index) => {
      // The time between two outages can be too short for a probe to find, so together they fit in one patience.
      const length = draw.figure(`outage${index + 1}`, stated, { most: LONGEST_WAIT / lengths.length });
      const from = to + upTime(draw);
      to = from + length;
      return { from, to };
    });
    return { server: () => outages(...spans), fail, goal: paces() };
  };
  return { name, load, setUp };
}

const outageRows = (suffix: string, load: Partial<Load>): Row[] =>
  Object.entries({ '5s': [5000], '40s': [40_000], twice: [5000, 15_000] }).flatMap(([kind, lengths]) =>
    FORMS.map(([form, fail]) => outageRow(`outage-${kind}-${form}${suffix}`, lengths, fail, load)),
  );

/** @param step - A window is a multiple of this, and so is its phase if `isAligned`. Headers speak in whole seconds. */
function windowRow(
  name: string,
  stated: { limit: number; window: number; step?: number; isAligned?: boolean },
  failOf: (limit: number, window: number) => Fail,
): Row {
  const setUp: Row['setUp'] = ({ figure, phase }) => {
    const { step = 1 } = stated;
    const limit = figure('limit', stated.limit);
    const window = figure('window', stated.window, { step, most: LONGEST_WAIT });
    const age = stated.isAligned ? Math.floor((phase * window) / step) * step : phase * window;
    return { server: () => fixedWindows(() => limit, window, age), fail: failOf(limit, window), goal: paces() };
  };
  return { name, setUp };
}

function bucketRow(name: string, stated: { perSecond: number; burst: number; clients?: number }, code: number): Row {
  const setUp: Row['setUp'] = ({ figure, concurrency }) => {
    const perSecond = figure('perSecond', stated.perSecond, { step: 0.1 });
    const burst = figure('burst', stated.burst);
    const clients = stated.clients ? figure('clients', stated.clients, { least: 2, most: concurrency }) : 1;
    const goal = paces(stated.clients ? { refusedShare: 0.1 } : {});
    return { server: () => bucket(perSecond, burst), fail: status(code), clients, goal };
  };
  return { name, setUp };
}

const seatsRow = (stated: number, code: number): Row => ({
  name: `at-once-${stated}-${code}`,
  setUp({ figure }) {
    const count = figure('atOnce', stated);
    return { server: () => seats(count), fail: status(code), goal: paces() };
  },
});

const slidingRow: Row = {
  name: 'sliding-200-in-4s',
  setUp({ figure }) {
    const [limit, window] = [figure('limit', 200), figure('window', 4000)];
    return { server: () => slidingWindow(limit, window), fail: status(429), goal: paces() };
  },
};

const changingRow: Row = {
  name: 'changing-100-20-150',
  setUp({ figure, inputs, phase }) {
    const first = figure('first', 100);
    const low = figure('low', 20, { most: first });
    const high = figure('high', 150, { least: low });
    // It falls when a third of the batch could be through.
    const fallsAt = (inputs / 3 / first) * 1000;
    const risesAt = fallsAt + figure('lowFor', 20_000);
    const limitAt = (time: number): number => (time < fallsAt ? first : time < risesAt ? low : high);
    return { server: () => fixedWindows(limitAt, 1000, phase * 1000), fail: status(429), goal: paces() };
  },
};

/** Eight attempts all fail by chance if failures are common. This share loses an input in one batch of 10,000. */
const mostNoise = ({ inputs }: Draw): number => (1e-4 / inputs) ** (1 / 8);

const noiseRow = (code: number): Row => ({
  name: `noise-${code}`,
  setUp(draw) {
    const noise = draw.figure('noise', 0.07, { step: 0.001, most: mostNoise(draw) });
    return { server: healthy, noise, fail: status(code), goal: paces() };
  },
});

const doomedRow: Row = {
  name: 'doomed-inputs',
  setUp({ figure }) {
    return { server: healthy, doomed: figure('doomed', 0.01, { step: 0.001 }), fail: status(500), goal: leavesDoomed };
  },
};

const deadRow = ([form, fail]: [string, Fail]): Row => ({
  name: `dead-${form}`,
  setUp(draw) {
    const from = upTime(draw);
    return { server: () => outages({ from, to: Infinity }), fail, goal: givesUp(from) };
  },
});

const STATED_WINDOW = { limit: 300, window: 10_000, step: 1000 };

export const ROWS: readonly Row[] = [
  { name: 'healthy', setUp: () => ({ server: healthy, fail: status(500), goal: staysOutOfTheWay }) },
  ...outageRows('', {}),
  ...outageRows('-serial', { concurrency: 1 }),
  windowRow('window-100-a-second', { limit: 100, window: 1000 }, () => status(429)),
  windowRow('window-600-a-minute', { limit: 600, window: 60_000 }, () => status(429)),
  windowRow('stated-retry-after', STATED_WINDOW, retryAfter),
  windowRow('stated-draft-6', STATED_WINDOW, draft6),
  windowRow('stated-draft-7', STATED_WINDOW, draft7),
  windowRow('stated-draft-8', STATED_WINDOW, draft8),
  windowRow('stated-github', { ...STATED_WINDOW, isAligned: true }, gitHub),
  slidingRow,
  bucketRow('bucket-50-429', { perSecond: 50, burst: 20 }, 429),
  bucketRow('bucket-2-429', { perSecond: 2, burst: 2 }, 429),
  bucketRow('bucket-50-503', { perSecond: 50, burst: 20 }, 503),
  bucketRow('bucket-2-503', { perSecond: 2, burst: 2 }, 503),
  changingRow,
  seatsRow(6, 503),
  seatsRow(20, 429),
  bucketRow('four-clients', { perSecond: 50, burst: 20, clients: 4 }, 429),
  noiseRow(500),
  noiseRow(503),
  doomedRow,
  ...FORMS.map(deadRow),
];
