import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { FAULTS } from './faults.mts';
import { faultFor, startsOutage } from './plan.mts';
import { Tally } from './Tally.mts';

/**
 * An outage lasts for a number of requests, not for a time. It is long enough to stop the client however the failures
 * mingle with the successes still on their way, and ends once the client says that it is probing.
 */
const LONGEST_OUTAGE = 500;

/** Answers `/<id>` with `{ id }` on loopback, unless the plan has a fault for that attempt. */
export class FlakyServer {
  readonly faults = new Tally();
  requests = 0;
  outages = 0;
  /** The requests that are neither answered nor abandoned. */
  openRequests = 0;
  readonly #server = createServer((request, response) => this.#handle(request, response));
  readonly #seed: number;
  /** The attempts so far for each input. It is outside the heap that the run measures. */
  readonly #attempts: Uint16Array;
  #outageLeft = 0;

  constructor(seed: number, inputs: number) {
    this.#seed = seed;
    this.#attempts = new Uint16Array(inputs);
  }

  async listen(): Promise<string> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}/`;
  }

  /** Ends an outage after two more requests, so that the first probes may fail too. */
  recover(): void {
    this.#outageLeft = Math.min(this.#outageLeft, 2);
  }

  async close(): Promise<void> {
    this.#server.close().closeAllConnections();
    await once(this.#server, 'close');
  }

  #handle(request: IncomingMessage, response: ServerResponse): void {
    this.requests++;
    this.openRequests++;
    response.on('close', () => this.openRequests--);

    const id = Number(request.url?.slice(1));
    const attempt = this.#attempts[id]!++;
    if (attempt === 0 && startsOutage(id)) {
      this.outages++;
      this.#outageLeft = LONGEST_OUTAGE;
    }
    const fault = faultFor(this.#seed, id, attempt) ?? this.#outageFault();
    if (!fault) return void response.end(JSON.stringify({ id }));
    this.faults.add(fault);
    FAULTS[fault](response);
  }

  #outageFault(): 'status 503' | undefined {
    if (!this.#outageLeft) return undefined;
    this.#outageLeft--;
    return 'status 503';
  }
}
