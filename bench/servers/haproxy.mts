import { HttpError } from 'rxjs-steady';
import { backend, type RealServer } from './backend.mts';
import { CONFIG_FILE, PID_FILE, startProxy, type Daemon } from './proxy.mts';

export interface HaproxyLimit {
  readonly limit: number;
  readonly windowMs: number;
}

/** HAProxy denies a request with a bare 403, which a client takes for a lasting error unless it is told otherwise. */
export const isDenial = (error: unknown): boolean => error instanceof HttpError && error.status === 403;

const haproxy = ({ limit, windowMs }: HaproxyLimit): Daemon => ({
  command: 'haproxy',
  debianPackage: 'haproxy',
  // In the foreground it writes a pid file only as a master with a worker (-W). The worker ends when the master does.
  argsOf: () => ['-W', '-f', CONFIG_FILE, '-p', PID_FILE],
  configOf: (port, backendPorts) => `
    global
      maxconn 200
      nbthread 1
      noreuseport
    listen limited
      mode http
      bind 127.0.0.1:${port}
      timeout connect 30s
      timeout client 5m
      timeout server 5m
      stick-table type ip size 10 expire 5m store http_req_rate(${windowMs}ms)
      http-request track-sc0 src
      http-request deny if { sc_http_req_rate(0) gt ${limit} }
      server backend 127.0.0.1:${backendPorts[0]}\n`,
});

/** Runs the backend behind HAProxy's `http_req_rate`, which counts the requests that it denies too. */
export const startHaproxy = (limit: HaproxyLimit, carriedOut?: number[]): Promise<RealServer> =>
  startProxy(haproxy(limit), [backend(carriedOut)]);
