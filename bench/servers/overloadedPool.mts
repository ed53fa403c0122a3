import type { RequestListener } from 'node:http';
import { idOf, type RealServer } from './backend.mts';
import { nginx } from './nginx.mts';
import { startProxy } from './proxy.mts';

export interface OverloadedPool {
  /** The ms that the worker spends on each request. */
  readonly workMs: number;
  /** The ms after which nginx stops waiting for the worker, and answers 504. Its default is a minute. */
  readonly gatewayTimeout?: number | undefined;
}

/** One worker behind a queue with no bound. A request keeps its place, and is worked on, after its client has left. */
function oneWorker(workMs: number, carriedOut: number[]): RequestListener {
  let idleAt = 0;
  return (request, response) => {
    const id = idOf(request);
    carriedOut.push(id);
    const now = performance.now();
    idleAt = Math.max(idleAt, now) + workMs;
    const timer = setTimeout(() => response.end(JSON.stringify({ id })), idleAt - now);
    response.on('close', () => clearTimeout(timer));
  };
}

/** Runs nginx before a pool that never refuses: the more it is sent, the later it answers. */
export function startOverloadedPool(
  { workMs, gatewayTimeout }: OverloadedPool,
  carriedOut: number[] = [],
): Promise<RealServer> {
  const http = gatewayTimeout === undefined ? '' : `proxy_read_timeout ${gatewayTimeout}ms;`;
  return startProxy(nginx({ http }), [oneWorker(workMs, carriedOut)]);
}
