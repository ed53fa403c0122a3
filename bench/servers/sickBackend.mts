import type { RequestListener } from 'node:http';
import { backend, type RealServer } from './backend.mts';
import { nginx } from './nginx.mts';
import { startProxy } from './proxy.mts';

export interface SickBackend {
  /** What the sick backend answers, at once, to every request. */
  readonly status: number;
  /** The ms that an answer of the healthy backend takes. */
  readonly latency: number;
}

/**
 * Runs nginx before a healthy backend and a sick one. By default nginx passes on any answer, and keeps the backend
 * that gave it in use. So every other request fails, at any pace.
 */
export function startSickBackend({ status, latency }: SickBackend, carriedOut?: number[]): Promise<RealServer> {
  const sick: RequestListener = (_, response) => response.writeHead(status).end();
  return startProxy(nginx(), [backend(carriedOut, latency), sick]);
}
