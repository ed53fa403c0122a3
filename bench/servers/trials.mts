import { bucket, fixedWindows, healthy, seats, type Server } from '../gauntlet/servers.ts';
import type { RealServer } from './backend.mts';
import { HEADER_STYLES, startExpress, type ExpressLimit, type HeaderStyle } from './expressLimit.mts';
import { startFastify, type FastifyLimit } from './fastifyLimit.mts';
import { startFlexible, type FlexibleLimit } from './flexibleLimit.mts';
import { isDenial, startHaproxy, type HaproxyLimit } from './haproxy.mts';
import { leastTimeOn, leastTimeOnHaproxy } from './leastTime.mts';
import { startNginx } from './nginx.mts';
import { startOverloadedPool } from './overloadedPool.mts';
import { startRestartable } from './restartable.mts';
import type { Load } from './runBatch.mts';
import type { Goal, Trial } from './runTrial.mts';
import { startSickBackend } from './sickBackend.mts';

const NEAR_THE_LEAST: Goal = { time: 1.4, failed: 0.1 };
const WITHIN_THREE_TIMES: Goal = { time: 3 };
const NOTHING_LOST: Goal = {};

const loadOf = (inputs: number): Load => ({ inputs, concurrency: 16 });

const windowsOf =
  ({ limit, windowMs }: { limit: number; windowMs: number }) =>
  (): Server =>
    fixedWindows(() => limit, windowMs, 0);

function limited(start: () => Promise<RealServer>, model: () => Server, inputs: number, goal: Goal): Trial {
  const load = loadOf(inputs);
  return { start, load, leastTime: leastTimeOn(model, load), goal };
}

// nginx's burst is what it takes beyond the first request.
const limitReq = (perSecond: number, burst: number): Trial =>
  limited(
    () => startNginx({ perSecond, burst }),
    () => bucket(perSecond, burst + 1),
    1200,
    NEAR_THE_LEAST,
  );

const limitConn = (atOnce: number): Trial =>
  limited(
    () => startNginx({ atOnce }),
    () => seats(atOnce),
    1200,
    NEAR_THE_LEAST,
  );

const expressLimit = (limit: ExpressLimit): Trial =>
  limited(() => startExpress(limit), windowsOf(limit), 1200, NEAR_THE_LEAST);

const flexibleLimit = (limit: FlexibleLimit): Trial =>
  limited(() => startFlexible(limit), windowsOf(limit), 800, NOTHING_LOST);

const fastifyLimit = (limit: FastifyLimit): Trial =>
  limited(() => startFastify(limit), windowsOf(limit), 500, NOTHING_LOST);

function haproxyLimit(limit: HaproxyLimit): Trial {
  const load = loadOf(50);
  const leastTime = leastTimeOnHaproxy(limit, load);
  return { start: () => startHaproxy(limit), load, leastTime, goal: NOTHING_LOST, isRefusal: isDenial };
}

function restarted(pause: number): Trial {
  const load = loadOf(1200);
  const leastTime = leastTimeOn(healthy, load);
  const start: Trial['start'] = async () => {
    const { url, stop, restart } = await startRestartable();
    let away = Promise.resolve(0);
    const onDelivery = (count: number): void => {
      if (count === load.inputs / 3) away = restart(pause);
    };
    return { url, stop, onDelivery, downtime: () => away };
  };
  return { start, load, leastTime, goal: NEAR_THE_LEAST, timeLimit: 5 * (leastTime + pause) };
}

function sickBackend(status: number): Trial {
  const latency = 700;
  const load = { inputs: 1280, concurrency: 64 };
  const leastTime = leastTimeOn(healthy, load, latency);
  return { start: () => startSickBackend({ status, latency }), load, leastTime, goal: WITHIN_THREE_TIMES };
}

/** The first 64 requests are 7 s of work, so most of them are given up on while they are still in the queue. */
function overloadedPool({ timeout, gatewayTimeout }: { timeout?: number; gatewayTimeout?: number }): Trial {
  const workMs = 110;
  const load = { inputs: 120, concurrency: 64, timeout };
  const start = (): Promise<RealServer> => startOverloadedPool({ workMs, gatewayTimeout });
  return { start, load, leastTime: load.inputs * workMs, goal: WITHIN_THREE_TIMES };
}

const BLOCKING = { limit: 100, windowMs: 2000, blockMs: 6000 };
const FASTIFY = { limit: 100, windowMs: 3000 };

export const TRIALS: Readonly<Record<string, Trial>> = {
  'nginx limit_req, 100 a second, burst 20': limitReq(100, 20),
  'nginx limit_req, 50 a second, no burst': limitReq(50, 0),
  'nginx limit_conn, 4 at once': limitConn(4),
  ...Object.fromEntries(
    (Object.keys(HEADER_STYLES) as HeaderStyle[]).map((style) => [
      `express-rate-limit, 200 in 2 s, ${style} headers`,
      expressLimit({ limit: 200, windowMs: 2000, style }),
    ]),
  ),
  'a process killed, and started after 5 s': restarted(5000),
  'nginx, one of two backends sick with 502': sickBackend(502),
  'nginx, one of two backends sick with 503': sickBackend(503),
  'nginx, an overloaded pool, client timeout of 1 s': overloadedPool({ timeout: 1000 }),
  'nginx, an overloaded pool, 504 after 1 s': overloadedPool({ gatewayTimeout: 1000 }),
  'HAProxy http_req_rate, 20 in 10 s': haproxyLimit({ limit: 20, windowMs: 10_000 }),
  'rate-limiter-flexible, 100 in 2 s, 6 s block, announced': flexibleLimit({ ...BLOCKING, isAnnounced: true }),
  'rate-limiter-flexible, 100 in 2 s, 6 s block, no headers': flexibleLimit({ ...BLOCKING, isAnnounced: false }),
  '@fastify/rate-limit, 100 in 3 s, plain': fastifyLimit({ ...FASTIFY, exponentialBackoff: false }),
  '@fastify/rate-limit, 100 in 3 s, exponentialBackoff': fastifyLimit({ ...FASTIFY, exponentialBackoff: true }),
};
