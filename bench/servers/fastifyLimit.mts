import { setTimeout as sleep } from 'node:timers/promises';
import rateLimit from '@fastify/rate-limit';
import fastify from 'fastify';
import { idOf, LATENCY, type RealServer } from './backend.mts';

export interface FastifyLimit {
  readonly limit: number;
  readonly windowMs: number;
  /** True doubles the stated wait with each request over the limit: after 15 of them it is 16,384 windows. */
  readonly exponentialBackoff: boolean;
}

/** Runs an application behind @fastify/rate-limit, which puts its quota on every answer. */
export async function startFastify({ limit, windowMs, exponentialBackoff }: FastifyLimit): Promise<RealServer> {
  const app = fastify({ forceCloseConnections: true });
  await app.register(rateLimit, { max: limit, timeWindow: windowMs, exponentialBackoff });
  app.get('/:id', (request) => sleep(LATENCY, { id: idOf(request.raw) }));
  const origin = await app.listen({ host: '127.0.0.1', port: 0 });
  return { url: `${origin}/`, stop: () => app.close() };
}
