import type { Contender } from '../gauntlet/contenders.ts';
import { oracleAnswers } from '../gauntlet/oracle.ts';
import { bucket, fixedWindows, healthy, seats, type Server } from '../gauntlet/servers.ts';
import { LATENCY, type RealServer } from './backend.mts';
import { HEADER_STYLES, startExpress, type HeaderStyle } from './expressLimit.mts';
import { startNginx } from './nginx.mts';
import { startRestartable } from './restartable.mts';
import { runBatch, type Outcome } from './runBatch.mts';

export const LOAD = { inputs: 1200, concurrency: 16 };

/** Starts a server, sends the batch, and stops the server. `leastTime` is in ms. */
type Trial = (contender: Contender) => Promise<Outcome & { leastTime: number }>;

/** The time of the gauntlet's oracle on a model of the server, to which HTTP itself costs nothing. */
function leastTimeOn(server: () => Server): number {
  const latencies = new Array<number>(LOAD.inputs).fill(LATENCY);
  return oracleAnswers({ server, concurrency: LOAD.concurrency, latencies }).at(-1)!;
}

const limited =
  (start: () => Promise<RealServer>, model: () => Server): Trial =>
  async (contender) => {
    const { url, stop } = await start();
    return { ...(await runBatch({ ...LOAD, url, contender }).finally(stop)), leastTime: leastTimeOn(model) };
  };

// nginx's burst is what it takes beyond the first request.
const limitReq = (perSecond: number, burst: number): Trial =>
  limited(
    () => startNginx({ perSecond, burst }),
    () => bucket(perSecond, burst + 1),
  );

const limitConn = (atOnce: number): Trial =>
  limited(
    () => startNginx({ atOnce }),
    () => seats(atOnce),
  );

const expressLimit = (limit: number, windowMs: number, style: HeaderStyle): Trial =>
  limited(
    () => startExpress({ limit, windowMs, style }),
    () => fixedWindows(() => limit, windowMs, 0),
  );

const restarted =
  (pause: number): Trial =>
  async (contender) => {
    const { url, stop, restart } = await startRestartable();
    let away: Promise<number> | undefined;
    const onDelivery = (count: number): void => {
      if (count === LOAD.inputs / 3) away = restart(pause);
    };
    const outcome = await runBatch({ ...LOAD, url, contender, onDelivery }).finally(stop);
    return { ...outcome, leastTime: leastTimeOn(healthy) + ((await away) ?? 0) };
  };

export const TRIALS: Readonly<Record<string, Trial>> = {
  'nginx limit_req, 100 a second, burst 20': limitReq(100, 20),
  'nginx limit_req, 50 a second, no burst': limitReq(50, 0),
  'nginx limit_conn, 4 at once': limitConn(4),
  ...Object.fromEntries(
    (Object.keys(HEADER_STYLES) as HeaderStyle[]).map((style) => [
      `express-rate-limit, 200 in 2 s, ${style} headers`,
      expressLimit(200, 2000, style),
    ]),
  ),
  'a process killed, and started after 5 s': restarted(5000),
};
