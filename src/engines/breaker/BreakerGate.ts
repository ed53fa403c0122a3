import type { Observable, SchedulerLike, Subscriber } from 'rxjs';
import { CircuitOpenError } from '../../errors/CircuitOpenError';
import { readFailure } from '../../failures/readFailure';
import { answerOf } from '../../util/callbacks';
import type { AttemptSettings } from '../admission/Attempt';
import { Call } from '../admission/Call';
import { CallQueue } from '../admission/CallQueue';
import { WatchedGate } from '../admission/WatchedGate';
import { BreakerAttempt } from './BreakerAttempt';
import { createCircuit, type Circuit, type CircuitSettings, type CircuitState, type Permit } from './circuit';

const LONGEST_RETRY_AFTER = 300_000;

export interface BreakerSettings extends CircuitSettings {
  readonly isFailure: (error: unknown) => boolean;
  readonly openOnRetryAfter: boolean;
  readonly scheduler: SchedulerLike;
}

export interface BreakerCallSettings<T> extends AttemptSettings<T> {
  readonly canWait: boolean;
}

interface WaitingCall extends Call {
  start(permit: Permit): void;
}

/** Joins a circuit to its calls and watchers. It holds a timer only while one of them waits for a change. */
export class BreakerGate extends WatchedGate<CircuitState> {
  readonly circuit: Circuit;
  readonly #settings: BreakerSettings;
  readonly #queue = new CallQueue<WaitingCall>();

  constructor(settings: BreakerSettings) {
    super(settings.scheduler);
    this.#settings = settings;
    this.circuit = createCircuit(settings, this.now);
  }

  state(): CircuitState {
    return this.circuit.state();
  }

  /** A newcomer passes those who wait only if the circuit is closed and it would otherwise be refused. */
  enter<T>(source: Observable<T>, subscriber: Subscriber<T>, settings: BreakerCallSettings<T>): void {
    const { circuit } = this;
    this.update();
    const isBehindOthers = this.#queue.size && (settings.canWait || circuit.state() !== 'closed');
    const permit = isBehindOthers ? undefined : circuit.acquire();
    if (permit) new BreakerAttempt(this, permit, subscriber, settings).start(source);
    else if (settings.canWait) this.#hold(source, subscriber, settings);
    else subscriber.error(new CircuitOpenError(circuit.retryAfter(), circuit.cause()));
  }

  /** Records an error as a failure if it is one. It throws what users' callbacks throw. */
  judge(permit: Permit, error: unknown): void {
    const { isFailure, openOnRetryAfter, scheduler } = this.#settings;
    if (!answerOf('CircuitBreaker', 'isFailure', isFailure(error))) return;
    const statedWait = openOnRetryAfter ? readFailure(error, scheduler.now()).statedWait : 0;
    // Said here, because a short open time can be over before `update` looks.
    if (this.circuit.fail(permit, error, Math.min(statedWait, LONGEST_RETRY_AFTER))) this.announce('open');
  }

  override update(): void {
    // Usually no one waits or watches. The first who does brings it up to date.
    if (this.#queue.size || this.isWatched) super.update();
  }

  protected override get isAwaited(): boolean {
    return this.#queue.size > 0;
  }

  protected step(): boolean {
    if (this.notify()) return true;
    const call = this.#queue.head;
    const permit = call && this.circuit.acquire();
    if (permit) call.resume(() => call.start(permit));
    return !!permit;
  }

  protected nextStepAt(): number {
    const isNeeded = this.#queue.size || (this.isWatched && this.announced === 'open');
    return isNeeded ? this.circuit.nextVacancy() : Infinity;
  }

  #hold<T>(source: Observable<T>, subscriber: Subscriber<T>, settings: BreakerCallSettings<T>): void {
    const start = (permit: Permit): void => new BreakerAttempt(this, permit, subscriber, settings).start(source);
    Object.assign(new Call<unknown>(this, source, subscriber, 0), { start }).waitIn(this.#queue);
    this.update();
  }
}
