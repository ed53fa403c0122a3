/** One attempt, from the pacer's side. */
export interface Send {
  /** How many attempts were sent before it. */
  readonly serial: number;
  readonly at: number;
  /** How many others had no answer yet. */
  readonly beside: number;
}

/** The latency follows about this many of the last answers. */
const LATENCY_SAMPLES = 32;
/** The share of failures follows about this many of the last calls. */
const FAILURE_SAMPLES = 32;
/** An attempt is taken to hang after so many latencies, and at least so many ms. */
const LAPSE = { latencies: 4, least: 2000 };
/** In ms. It stands in for the latency until there is an answer. */
const ASSUMED_LATENCY = 100;

/** What has been sent and answered. It decides nothing. */
export class Traffic {
  sent = 0;
  inFlight = 0;
  successes = 0;
  /** The mean ms to a success. It is never 0, so that one can divide by it. */
  latency = ASSUMED_LATENCY;
  /** Of late, the calls that failed at their first attempt, as a share of those and the successes together. */
  failureShare = 0;
  lastSentAt = -Infinity;
  lastSuccessAt = -Infinity;
  /** When the newest attempt to succeed was sent. */
  provenAt = -Infinity;

  send(now: number): Send {
    this.lastSentAt = now;
    return { serial: this.sent++, at: now, beside: this.inFlight++ };
  }

  succeed(send: Send, now: number): void {
    this.inFlight--;
    this.latency += (Math.max(1, now - send.at) - this.latency) / Math.min(++this.successes, LATENCY_SAMPLES);
    this.failureShare -= this.failureShare / FAILURE_SAMPLES;
    this.lastSuccessAt = now;
    this.provenAt = Math.max(this.provenAt, send.at);
  }

  /** A call has failed for the first time. */
  countNewFailure(): void {
    this.failureShare += (1 - this.failureShare) / FAILURE_SAMPLES;
  }

  /** It failed, or was cancelled. */
  end(): void {
    this.inFlight--;
  }

  /** The ms after which an attempt with no answer is taken to hang, and holds no other up. */
  get lapse(): number {
    return Math.max(LAPSE.least, LAPSE.latencies * this.latency);
  }
}
