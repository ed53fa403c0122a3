import { defer, noop } from 'rxjs';
import { CircuitOpenError } from '../../errors/CircuitOpenError';
import type { Outcome } from '../link/Outcome';
import type { Call } from './Call';
import type { CeilingSettings } from './Ceilings';
import type { Gate } from './Gate';
import { SharedRate } from './SharedRate';

/** A call that may have been sent before. */
interface RepeatedCall extends Call {
  /** How its last attempt failed, if it has had one. */
  takeOutcome(): Outcome | undefined;
}

/** A pacer's use of a store: beside the rate, it tells others of a stated wait, and bounds how long theirs may hold it. */
export class SharedQuota extends SharedRate<RepeatedCall> {
  readonly #maxWait: number;
  /** The end of the longest wait that the store has been told of. */
  #toldUntil = -Infinity;

  constructor(gate: Gate, settings: CeilingSettings, waiting: () => RepeatedCall[], maxWait: number) {
    super(gate, settings, waiting);
    this.#maxWait = maxWait;
  }

  /** The earliest time at which the store may let a call start. While it is being asked, that is not yet. */
  permitAt(now: number): number {
    return this.asking ? now + 1 : this.readyAt;
  }

  /** Has every process wait until then. If the store fails at this, it will fail the next call too, which reports it. */
  pauseUntil(time: number, now: number): void {
    if (time <= Math.max(now, this.#toldUntil) || time === Infinity) return;
    this.#toldUntil = time;
    defer(() => this.settings.store!.pause(time - now)).subscribe({ error: noop });
  }

  /** Pauses that follow each other with no permit between count together. */
  protected override onPause(wait: number, now: number): void {
    const total = now - (this.pausedAt ??= now) + wait;
    if (total <= this.#maxWait) return super.onPause(wait, now);
    this.pausedAt = undefined;
    const message = `The server asks all who share the store for a wait of ${total} ms, which is beyond maxWait (${this.#maxWait})`;
    const error = new CircuitOpenError(wait, undefined, message);
    this.endAll((call) => {
      const outcome = call.takeOutcome();
      if (outcome) outcome.deliver(call.subscriber);
      else call.subscriber.error(error);
    });
  }
}
