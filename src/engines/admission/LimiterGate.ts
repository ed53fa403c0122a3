import type { Observable, SchedulerLike, Subscriber } from 'rxjs';
import type { AttemptSettings } from './Attempt';
import { Call } from './Call';
import { CallQueue } from './CallQueue';
import { Ceilings, type CeilingSettings } from './Ceilings';
import { Gate } from './Gate';
import { SeatedAttempt } from './SeatedAttempt';
import { SharedRate } from './SharedRate';

export interface LimitedCallSettings<T> extends AttemptSettings<T> {
  readonly cost: number;
  readonly priority: number;
}

/** Lets calls in as soon as its ceilings allow, in order. */
export class LimiterGate extends Gate {
  readonly ceilings: Ceilings;
  readonly queue = new CallQueue<LimitedCall<unknown>>();
  readonly #shared: SharedRate | undefined;

  constructor(settings: CeilingSettings, scheduler: SchedulerLike) {
    super(scheduler);
    this.ceilings = new Ceilings(settings, this.now);
    this.#shared = settings.store && new SharedRate(this, settings, () => this.queue.toArray());
  }

  enter(source: Observable<unknown>, subscriber: Subscriber<unknown>, settings: LimitedCallSettings<unknown>): void {
    const { ceilings, queue } = this;
    if (queue.size) this.update();
    if (subscriber.closed) return;
    const call = new LimitedCall(this, source, subscriber, settings);
    if (!this.#shared && queue.wouldLead(call) && ceilings.isOpen(settings.cost)) return call.start();
    const overflow = ceilings.overflowAt(queue.size);
    if (overflow) return subscriber.error(overflow);
    call.waitIn(queue);
    if (this.#shared) this.update();
    else this.updateSoon();
  }

  protected step(): boolean {
    const call = this.queue.head;
    if (!call || !this.ceilings.isOpen(call.settings.cost)) return false;
    if (this.#shared && !this.#shared.take(call.settings.cost)) return false;
    call.resume(() => call.start());
    return true;
  }

  protected nextStepAt(): number {
    const call = this.queue.head;
    const time = call ? this.ceilings.opensAt(call.settings.cost) : Infinity;
    return this.#shared?.plan(time) ?? time;
  }
}

class LimitedCall<T> extends Call<T> {
  constructor(
    override readonly gate: LimiterGate,
    source: Observable<T>,
    subscriber: Subscriber<T>,
    readonly settings: LimitedCallSettings<T>,
  ) {
    super(gate, source, subscriber, settings.priority);
  }

  start(): void {
    const { gate, settings } = this;
    gate.ceilings.start(settings.cost);
    new SeatedAttempt(gate, this.subscriber, settings).start(this.source);
  }
}
