import { withBreakerAndRetry, withRetry, withSteady } from '../gauntlet/contenders';
import { status } from '../gauntlet/failures';
import { judge, paces } from '../gauntlet/goals';
import { Play } from '../gauntlet/Play';
import { sceneOf, type Row } from '../gauntlet/rows';
import { bucket, healthy, type Server } from '../gauntlet/servers';
import { markdownTable } from '../markdownTable';
import { evenness, sharesOf } from './evenness';

const CLIENTS = 1000;
const EACH = { inputs: 300, concurrency: 4 };
const LATENCY = 80;
const OUTAGE = { from: 1000, to: 31_000 };
/** Requests a second from the whole crowd when nothing holds it back. */
const USUAL_LOAD = (CLIENTS * EACH.concurrency * 1000) / LATENCY;
/** Load is counted over spans of this many ms. */
const SPAN = 100;

const LIMITS: Record<string, () => Server> = {
  'no limit': healthy,
  'a fifth of the load': () => bucket(USUAL_LOAD / 5, USUAL_LOAD / 50),
};
const CONTENDERS = { steady: withSteady, 'breaker, retry': withBreakerAndRetry, retry: withRetry };

const rowOf = (limit: () => Server): Row => ({
  name: 'crowd',
  load: { inputs: CLIENTS * EACH.inputs, concurrency: CLIENTS * EACH.concurrency, latency: LATENCY },
  setUp: () => ({
    server: limit,
    outages: [{ ...OUTAGE, fail: status(503) }],
    fail: status(503),
    clients: CLIENTS,
    goal: paces(),
  }),
});

/** The most requests in any span from `from` to `to`, as a share of the usual load. */
function peakLoad(sent: readonly number[], from: number, to: number): string {
  const times = sent.filter((time) => from <= time && time < to);
  let [first, most] = [0, 0];
  times.forEach((time, last) => {
    while (times[first]! <= time - SPAN) first++;
    most = Math.max(most, last - first + 1);
  });
  return `${(most / ((USUAL_LOAD * SPAN) / 1000)).toFixed(2)}×`;
}

/** Plays a crowd through an outage in virtual time. Gives the number of inputs that `steady` lost. */
export function showSimulation(): number {
  console.log(`${CLIENTS} simulated clients, each with ${EACH.inputs} inputs at concurrency ${EACH.concurrency}.`);
  console.log(
    `The server is down for ${(OUTAGE.to - OUTAGE.from) / 1000} s. Load is the most in ${SPAN} ms, against the usual ${USUAL_LOAD} a second.\n`,
  );
  const printRow = markdownTable({
    'server takes': 19,
    client: 14,
    lost: 6,
    time: 5,
    refused: 0,
    evenness: 0,
    'load, last 10 s down': 0,
    'first 1 s up': 0,
    'after that': 0,
  });

  let lostBySteady = 0;
  for (const [limitName, limit] of Object.entries(LIMITS)) {
    const scene = sceneOf(rowOf(limit), 1);
    for (const [name, contender] of Object.entries(CONTENDERS)) {
      const log = new Play(scene, contender).finish();
      const { lost, time } = judge(scene, log);
      if (contender === withSteady) lostBySteady += lost;
      printRow(
        limitName,
        name,
        lost,
        `${time.toFixed(2)}×`,
        `${((log.refused.length / scene.inputs) * 100).toFixed(1)}%`,
        lost > 0 ? '-' : evenness(sharesOf(log.deliveredByClient)).toFixed(2),
        peakLoad(log.sent, OUTAGE.to - 10_000, OUTAGE.to),
        peakLoad(log.sent, OUTAGE.to, OUTAGE.to + 1000),
        peakLoad(log.sent, OUTAGE.to + 1000, Infinity),
      );
    }
  }
  return lostBySteady;
}
