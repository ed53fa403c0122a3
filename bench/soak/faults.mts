import type { ServerResponse } from 'node:http';

/** The ways in which the server fails a request. Each is one that a retry can mend. */
export const FAULTS = {
  reset: (response) => response.socket?.resetAndDestroy(),
  'stall before the headers': () => {},
  'stall in the body': (response) => response.writeHead(200).write('{"id":'),
  truncate: (response) => response.writeHead(200, { 'content-length': 100 }).write('{"id":', () => response.destroy()),
  'status 429': (response) => response.writeHead(429, { 'retry-after': '0' }).end('{"error":"slow down"}'),
  'status 503': (response) => response.writeHead(503).end('unavailable'),
} satisfies Record<string, (response: ServerResponse) => unknown>;

export type Fault = keyof typeof FAULTS;

export const FAULT_NAMES = Object.keys(FAULTS) as Fault[];
