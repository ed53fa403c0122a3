import type { Observable, SchedulerLike, Subscriber } from 'rxjs';
import { Attempt, type AttemptSettings } from './Attempt';
import { Call } from './Call';
import { CallQueue } from './CallQueue';
import { Ceilings, type CeilingSettings } from './Ceilings';
import { Gate } from './Gate';

export interface LimitedCallSettings<T> extends AttemptSettings<T> {
  readonly cost: number;
  readonly priority: number;
}

/** Lets calls in as soon as its ceilings allow, in order. */
export class LimiterGate extends Gate {
  readonly ceilings: Ceilings;
  readonly queue = new CallQueue<LimitedCall<unknown>>();

  constructor(settings: CeilingSettings, scheduler: SchedulerLike) {
    super(scheduler);
    this.ceilings = new Ceilings(settings, this.now);
  }

  enter(source: Observable<unknown>, subscriber: Subscriber<unknown>, settings: LimitedCallSettings<unknown>): void {
    const { ceilings, queue } = this;
    if (queue.size) this.update();
    if (subscriber.closed) return;
    const call = new LimitedCall(this, source, subscriber, settings);
    if (queue.wouldLead(call) && ceilings.isOpen(settings.cost)) return call.start();
    const overflow = ceilings.overflowAt(queue.size);
    if (overflow) return subscriber.error(overflow);
    call.waitIn(queue);
    this.updateSoon();
  }

  protected step(): boolean {
    const call = this.queue.head;
    if (!call || !this.ceilings.isOpen(call.settings.cost)) return false;
    call.resume(() => call.start());
    return true;
  }

  protected nextStepAt(): number {
    const call = this.queue.head;
    return call ? this.ceilings.opensAt(call.settings.cost) : Infinity;
  }
}

class LimitedCall<T> extends Call<T> {
  constructor(
    override readonly gate: LimiterGate,
    readonly source: Observable<T>,
    subscriber: Subscriber<T>,
    readonly settings: LimitedCallSettings<T>,
  ) {
    super(gate, subscriber, settings.priority);
  }

  start(): void {
    const { gate, settings } = this;
    gate.ceilings.start(settings.cost);
    new LimitedAttempt(gate, this.subscriber, settings).start(this.source);
  }
}

/** Its seat is free before its subscriber hears of the end, who may then cancel those that wait for it. */
class LimitedAttempt<T> extends Attempt<T> {
  readonly #gate: LimiterGate;
  #isDelivering = false;

  constructor(gate: LimiterGate, subscriber: Subscriber<T>, settings: AttemptSettings<T>) {
    super(subscriber, settings);
    this.#gate = gate;
  }

  /** If the subscriber leaves on hearing a value, the seat goes on as soon as all else that this cancels has left too. */
  override next(value: T): void {
    if (this.closed) return;
    this.#isDelivering = true;
    try {
      super.next(value);
    } finally {
      this.#isDelivering = false;
      if (this.subscriber.closed) {
        this.unsubscribe();
        this.#gate.update();
      }
    }
  }

  protected onValue(): void {}

  protected onComplete(): void {
    this.#end(() => this.subscriber.complete());
  }

  protected onError(error: unknown): void {
    this.#end(() => this.subscriber.error(error));
  }

  protected onLeave(): void {
    this.#gate.ceilings.end();
    if (!this.#isDelivering) this.#gate.updateSoon();
  }

  #end(notify: () => void): void {
    this.tearDown();
    this.#gate.ceilings.end();
    try {
      notify();
    } finally {
      this.#gate.update();
    }
  }
}
