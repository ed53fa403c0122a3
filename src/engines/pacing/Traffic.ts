/** One attempt, as one lane counts it. */
export interface Send {
  /** How many attempts the lane had sent before it. */
  readonly serial: number;
  readonly at: number;
}

/** The latency and the share of failures each follow about this many of the last calls. */
const SAMPLES = 32;
/** In ms. It stands in for the latency until there is an answer. */
export const ASSUMED_LATENCY = 100;
/** An attempt is taken to hang after this many latencies, and no sooner than this many ms. */
const HANG = { latencies: 6, least: 2000 };
/** While no more than this share of calls fail, each failure has its full weight. */
const USUAL_FAILURES = 0.1;
/** Even when nearly all calls fail, each failure has this weight, so that retries do come to an end. */
const LEAST_WEIGHT = 0.1;

/** What a lane has sent and what has been answered. It decides nothing. */
export class Traffic {
  sent = 0;
  inFlight = 0;
  successes = 0;
  /** The failures that have gone into `failureShare`. */
  failures = 0;
  /** The recent share of attempts that failed, without the retries of calls that may be bad inputs. */
  failureShare = 0;
  lastSentAt = -Infinity;
  lastSuccessAt = -Infinity;
  /** When the last attempt ended, in any way but by being cancelled. */
  lastAnswerAt = -Infinity;
  /** The fewest ms that any of its successes has taken. */
  quickest = Infinity;
  /** How long the last failure took to come. */
  lastFailureMs = 0;
  /** The newest attempt to have succeeded. The server was up when that was sent. */
  proven: Send = { serial: -1, at: -Infinity };

  /** @param latency - The mean ms to a success. It is never 0, so that one can divide by it. */
  constructor(public latency: number) {}

  /** The ms after which an attempt with no answer is taken to hang, and holds no other up. */
  get hangsAfter(): number {
    return Math.max(HANG.least, HANG.latencies * this.latency);
  }

  /** The ms in which most of the attempts in flight will have their answers. */
  get answersWithin(): number {
    return Math.ceil(2 * this.latency);
  }

  /**
   * How much one more failure tells, from near 0 to 1. It is the logarithm of the chance of a failure, so failures whose
   * weights add up to 3 come by chance once in 1,000 times, however many calls are failing.
   */
  get failureWeight(): number {
    return Math.max(LEAST_WEIGHT, Math.min(1, Math.log(this.failureShare) / Math.log(USUAL_FAILURES)));
  }

  send(now: number): Send {
    this.inFlight++;
    this.lastSentAt = now;
    return { serial: this.sent++, at: now };
  }

  succeed(send: Send, now: number): void {
    this.inFlight--;
    this.latency += (Math.max(1, now - send.at) - this.latency) / Math.min(++this.successes, SAMPLES);
    this.failureShare -= this.failureShare / SAMPLES;
    this.lastAnswerAt = this.lastSuccessAt = now;
    this.quickest = Math.min(this.quickest, now - send.at);
    if (send.serial > this.proven.serial) this.proven = send;
  }

  fail(send: Send, now: number): void {
    this.inFlight--;
    this.lastAnswerAt = now;
    this.lastFailureMs = now - send.at;
  }

  abandon(): void {
    this.inFlight--;
  }

  countFailures(count: number): void {
    this.failures += count;
    this.failureShare += ((1 - this.failureShare) * count) / SAMPLES;
  }
}
