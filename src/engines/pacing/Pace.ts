import { EvenRate } from './limits/EvenRate';
import type { Limit } from './limits/Limit';
import { Quota } from './limits/Quota';
import { Ramp } from './limits/Ramp';
import { Seats } from './limits/Seats';
import { Noise } from './Noise';
import type { Send, Traffic } from './Traffic';

const MEMORY = 60_000;

interface Cycle {
  readonly firstSerial: number;
  startedAt: number;
  refused: number;
}

export class Pace {
  readonly noise = new Noise();
  readonly #traffic: Traffic;
  #limit: Limit | undefined;
  #ramp: Ramp | undefined;
  #cycle: Cycle;
  #lastNeededAt = -Infinity;
  #lastQuota = 0;
  #pauses = 0;
  #refused: Send | undefined;
  #descent: { firstSerial: number; startedAt: number; cuts: number; refused: number; limit: number } | undefined;
  #beforeSeats = 0;
  #lastSeats = 0;
  #seatSkips = 0;
  #seatDoubt = 0;
  #span = 0;
  #isAfterCut = false;

  constructor(traffic: Traffic, now: number) {
    this.#traffic = traffic;
    this.#cycle = { firstSerial: traffic.sent, startedAt: now, refused: 0 };
  }

  get isLimited(): boolean {
    return !!(this.#limit ?? this.#ramp);
  }

  get rate(): number | undefined {
    return this.#limit?.rate;
  }

  get seats(): number | undefined {
    return this.#limit?.seats ?? this.#ramp?.seats;
  }

  get expiresAt(): number {
    return this.#lastNeededAt === -Infinity ? Infinity : this.#lastNeededAt + MEMORY;
  }

  opensAt(): number {
    return Math.max(this.#limit?.opensAt() ?? -Infinity, this.#ramp?.opensAt() ?? -Infinity);
  }

  skip(ms: number): void {
    this.#cycle.startedAt += ms;
  }

  onSend(now: number): void {
    const limit = this.#limit;
    this.#ramp?.onSend(now);
    if (!limit) return;
    limit.onSend(now);
    const traffic = this.#traffic;
    if (limit instanceof Quota) {
      this.#lastNeededAt = Math.max(now, limit.opensAt());
      if (limit.used === 1) this.#ramp = new Ramp(traffic, 1);
    } else if (limit instanceof Seats) {
      if (traffic.inFlight >= limit.seats) this.#lastNeededAt = now;
      if (traffic.sent - this.#cycle.firstSerial > 40 + 15 * limit.seats) {
        this.#lastSeats = limit.seats;
        this.#seatDoubt = 0;
        this.#limit = this.#search((1.1 * limit.seats) / traffic.latency);
        this.#startCycle(now, traffic.sent);
      }
    } else if (limit.rate! * traffic.latency > 8 * traffic.inFlight) {
      this.#limit = undefined;
    } else {
      this.#lastNeededAt = limit.opensAt();
    }
  }

  onEnd(send: Send, hasSucceeded: boolean, demand: number): void {
    this.#ramp?.onEnd(send, hasSucceeded);
    if (hasSucceeded) this.noise.onSuccess();
    if (this.#ramp && hasSucceeded && this.#ramp.seats > demand) this.#ramp = undefined;
  }

  onRefusal(send: Send): void {
    if (send.serial >= this.#cycle.firstSerial) this.#cycle.refused++;
    if (this.#descent) this.#descent.refused++;
  }

  isFresh(send: Send): boolean {
    return send.serial >= this.#cycle.firstSerial;
  }

  /** Slows down, or gives false if only a pause will do. */
  slowDown(send: Send, now: number, isSparse: boolean): boolean {
    const limit = this.#limit;
    const traffic = this.#traffic;
    const cycle = this.#cycle;
    this.#refused = send;
    this.#lastNeededAt = now;
    const place = send.serial - cycle.firstSerial;
    if (limit instanceof Quota || (!limit && !isSparse)) return false;
    if (this.#isAfterCut && place < 2 && !isSparse) return false;

    const goodput = (traffic.sent - cycle.firstSerial - cycle.refused) / Math.max(1, now - cycle.startedAt);
    if (limit instanceof Seats) {
      const seats = Math.min(send.beside, Math.floor(limit.seats * 0.95));
      if (seats / traffic.latency >= this.#beforeSeats) {
        this.#limit = new Seats(seats, traffic);
      } else {
        this.#seatSkips = 2 ** this.#seatDoubt++;
        this.#limit = this.#even(this.#beforeSeats);
      }
    } else if (!limit) {
      this.#limit = this.#even(Math.max(goodput, traffic.inFlight / traffic.latency));
      this.#descend(now, true);
    } else {
      const rate = limit.rate!;
      const ceiling = Math.min(rate, Math.max(goodput, 0.7 * rate));
      const seats = send.beside;
      const isTrial = this.#lastSeats > 0 && seats >= 0.8 * this.#lastSeats && place < 10 + 5 * seats;
      if (isTrial) {
        this.#limit = new Seats(Math.min(seats, this.#lastSeats + 1), traffic);
      } else if (seats / traffic.latency >= ceiling && this.#seatSkips-- <= 0) {
        this.#beforeSeats = ceiling;
        this.#limit = new Seats(seats, traffic);
      } else {
        this.#limit = this.#even(ceiling);
      }
      this.#descend(now, (limit as EvenRate).isUnderCeiling);
    }
    this.#lastSeats = 0;
    this.#ramp = undefined;
    this.#startCycle(now, traffic.sent);
    this.#isAfterCut = true;
    return true;
  }

  #descend(now: number, isEarly: boolean): void {
    const traffic = this.#traffic;
    const rate = this.#limit?.rate;
    if (!rate) return;
    if (!isEarly || !this.#descent) {
      this.#descent = { firstSerial: traffic.sent, startedAt: now, cuts: 0, refused: 0, limit: rate };
      return;
    }
    const descent = this.#descent;
    const sent = traffic.sent - descent.firstSerial;
    const goodput = (sent - descent.refused) / (now - descent.startedAt);
    if (++descent.cuts >= 5 && descent.refused < 0.4 * sent && rate < 0.8 * goodput) {
      this.noise.share = descent.refused / sent;
      this.#limit = this.#search(descent.limit);
      this.#descent = undefined;
    }
  }

  resume(probe: Send, now: number, pausedFor: number, isLimit: boolean, isVague: boolean, demand: number): void {
    const traffic = this.#traffic;
    const cycle = this.#cycle;
    const limit = this.#limit;
    const accepted = Math.max(0, traffic.sent - cycle.firstSerial - cycle.refused - 1);
    const duration = Math.max(1, probe.at - cycle.startedAt);
    const goodput = Math.max(1, accepted) / duration;
    const isLong = pausedFor >= 3 * traffic.latency;
    if (isLimit) {
      const isWindow = isLong && pausedFor >= duration / 4 && accepted >= 3;
      this.#span = isLong ? pausedFor : 0;
      if (limit instanceof Quota && accepted >= limit.size && accepted % limit.size === 0) {
        this.#limit = new Quota(limit.size, goodput, probe.at);
      } else if (
        isWindow &&
        Math.abs(accepted - this.#lastQuota) <= accepted * 0.02 &&
        (!isVague || this.#pauses > 1)
      ) {
        this.#limit = new Quota(accepted, goodput, probe.at);
      } else if (isWindow ? this.#pauses < 4 || cycle.refused < accepted * 0.04 : !this.#pauses && !limit) {
        this.#limit = undefined;
      } else {
        const before = limit?.rate ?? (limit ? this.#beforeSeats : (this.#refused?.beside ?? 0) / traffic.latency);
        const ceiling = Math.max(goodput, isLong && !limit ? 0 : before / 2);
        this.#limit = isLong ? this.#even(ceiling) : this.#search(ceiling);
      }
      this.#lastQuota = accepted;
      this.#pauses++;
      this.#lastNeededAt = now;
    }
    this.#ramp = demand > 1 && !(this.#limit instanceof EvenRate) ? new Ramp(traffic, 2) : undefined;
    this.#startCycle(probe.at, traffic.sent - 1);
  }

  #even(ceiling: number): EvenRate {
    const { latency, lastSentAt } = this.#traffic;
    return new EvenRate(ceiling, 40 + ceiling * (10 * latency + 4 * this.#span), 0, lastSentAt);
  }

  #search(ceiling: number): EvenRate {
    const { latency, lastSentAt } = this.#traffic;
    return new EvenRate(ceiling, 10 + ceiling * 3 * latency, 1, lastSentAt);
  }

  #startCycle(startedAt: number, firstSerial: number): void {
    this.#cycle = { firstSerial, startedAt, refused: 0 };
    this.#isAfterCut = false;
  }
}
