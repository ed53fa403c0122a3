// The ms that a batch takes for a client that knows the server, and to which HTTP itself costs nothing.
import { oracleAnswers } from '../gauntlet/oracle.ts';
import type { Server } from '../gauntlet/servers.ts';
import { LATENCY } from './backend.mts';
import type { HaproxyLimit } from './haproxy.mts';
import type { Load } from './runBatch.mts';

/** The time of the gauntlet's oracle on a model of the server. */
export function leastTimeOn(server: () => Server, { inputs, concurrency }: Load, latency = LATENCY): number {
  return oracleAnswers({ server, concurrency, latencies: new Array<number>(inputs).fill(latency) }).at(-1)!;
}

/**
 * HAProxy adds to the count of this window a share of the last one's, which falls evenly to nothing. So the first
 * window takes its whole limit at once, and from its end on there is room for one request at a time, evenly spaced.
 */
export const leastTimeOnHaproxy = ({ limit, windowMs }: HaproxyLimit, { inputs }: Load): number =>
  windowMs + (inputs - limit - 1) * (windowMs / limit) + LATENCY;
