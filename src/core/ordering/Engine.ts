import { EmptyError, from, isObservable, noop, type Observable, type ObservableInput, type Subscriber } from 'rxjs';
import { checkCount } from '../check';
import { LinkedList } from '../LinkedList';
import { isPromise } from '../promises';
import { createSubscriber, reportUnhandled, runDetached } from '../subscribers';
import { NONE, type Feed, type FeedHost, type Pullable } from './Feed';
import { PushFeed } from './PushFeed';
import { Context, StartedTask } from './StartedTask';
import type { Project } from './types';

/** How the three operators differ. With no flag, a failure shows in its place. */
export interface Mode<T, R> {
  /** A failure shows at once. */
  readonly failFast?: boolean;
  /** A failure shows as a value: each task is delivered as the record made by this. */
  readonly toRecord?: (task: StartedTask<T, R>) => unknown;
  readonly inCompletionOrder?: boolean;
}

export interface EngineSettings<T, R> {
  readonly name: string;
  readonly mode: Mode<T, R>;
  readonly project: Project<T, ObservableInput<R>>;
  /** The task form, in which an input that rejects is a task that has failed. */
  readonly inputsAreTasks: boolean;
  readonly concurrency: number | Observable<number>;
  readonly maxAhead: number | undefined;
  readonly maxQueued: number;
  readonly onSuppressed: ((error: unknown, index: number) => void) | undefined;
}

interface Failure {
  readonly error: unknown;
  readonly index: number;
}

/**
 * One subscription to an ordering operator.
 *
 * Every event records what happened and then calls `advance`, which delivers what is due and fills the free slots, in
 * two loops. An event that comes from inside a loop leaves its work to that loop, so the stack stays flat and values
 * stay in order whatever users' code does.
 */
export class Engine<T, R> implements FeedHost<T> {
  readonly #subscriber: Subscriber<unknown>;
  readonly #settings: EngineSettings<T, R>;
  readonly #toRecord: Mode<T, R>['toRecord'];
  readonly #feed: Feed<T>;
  /** Undelivered tasks in input order. */
  readonly #started = new LinkedList<StartedTask<T, R>>();
  /** The order of delivery: that same list, or in completion order one that tasks move to as they end. */
  readonly #due: LinkedList<StartedTask<T, R>>;
  #concurrency = 0;
  #maxAhead = 0;
  #running = 0;
  #undelivered = 0;
  #nextIndex = 0;
  #emitting = false;
  /** True at first, so that nothing starts before the feed is open. */
  #starting = true;
  #takesInputs = true;
  #closed = false;
  /** A failure of the source, which waits until everything received is delivered. */
  #sourceFailure: Failure | undefined;
  /** The failure that ended the stream. It can be met again during teardown, and is not a suppressed one. */
  #finalFailure: Failure | undefined;

  constructor(source: Pullable<T>, subscriber: Subscriber<unknown>, settings: EngineSettings<T, R>) {
    this.#subscriber = subscriber;
    this.#settings = settings;
    this.#toRecord = settings.mode.toRecord;
    this.#due = settings.mode.inCompletionOrder ? new LinkedList() : this.#started;
    this.#feed = source.steadyFeed?.(this, NONE) ?? new PushFeed(this, source, settings.maxQueued);
  }

  run(): void {
    const { concurrency } = this.#settings;
    this.#subscriber.add(() => this.#close());
    if (isObservable(concurrency)) this.#follow(concurrency);
    else this.#setConcurrency(concurrency);
    this.#starting = false;
    if (!this.#closed) this.#feed.open();
  }

  advance(): void {
    if (this.#emitting) return;
    this.#deliver();
    if (this.#starting) return;

    this.#starting = true;
    while (this.#takesInputs && this.freeSlots()) {
      const input = this.#feed.take();
      if (input === NONE) break;
      this.#start(input);
    }
    this.#starting = false;

    if (this.#takesInputs && !this.#undelivered && this.#feed.isSpent()) this.#finish(this.#sourceFailure);
  }

  freeSlots(): number {
    return Math.max(0, Math.min(this.#concurrency - this.#running, this.#maxAhead - this.#undelivered));
  }

  watch(input: T, index: number): void {
    if (!isPromise(input)) return;
    const { mode, inputsAreTasks } = this.#settings;
    input.catch((error: unknown) => {
      if (mode.failFast && inputsAreTasks && !this.#closed) this.fail(error, index);
    });
  }

  drop(input: T, index: number): void {
    if (isPromise(input)) input.catch((error: unknown) => this.suppress(error, index));
  }

  failSource(error: unknown, index: number): void {
    if (!this.#takesInputs) this.suppress(error, index);
    else if (this.#settings.mode.failFast) this.fail(error, index);
    else this.#sourceFailure = { error, index };
    this.advance();
  }

  fail(error: unknown, index: number): void {
    if (this.#closed) this.suppress(error, index);
    else this.#finish({ error, index });
  }

  suppress(error: unknown, index: number): void {
    const final = this.#finalFailure;
    if (final?.index === index && Object.is(final.error, error)) return;
    const { onSuppressed } = this.#settings;
    try {
      onSuppressed?.(error, index);
    } catch (thrown) {
      if (this.#closed) reportUnhandled(thrown);
      else this.fail(thrown, index);
    }
  }

  #follow(concurrency: Observable<number>): void {
    const error = (reason: unknown): void => this.fail(reason, this.#nextIndex);
    const next = (limit: number): void => {
      try {
        checkCount(this.#settings.name, 'concurrency', limit, 0);
      } catch (reason) {
        return error(reason);
      }
      this.#setConcurrency(limit);
      this.advance();
    };
    const follower = createSubscriber({ next, error, complete: noop });
    this.#subscriber.add(follower);
    concurrency.subscribe(follower);
  }

  #setConcurrency(limit: number): void {
    this.#concurrency = limit;
    this.#maxAhead = this.#settings.maxAhead ?? limit + 1024;
  }

  #start(input: T): void {
    const task = new StartedTask<T, R>(this.#nextIndex++, input);
    this.#started.push(task);
    this.#running++;
    this.#undelivered++;
    const { project } = this.#settings;
    try {
      const work = project(input, task.index, new Context(task));
      if (isThenable(work)) this.#await(task, work);
      else if (task.state === 'running') this.#subscribe(task, from(work));
    } catch (error) {
      this.#onError(task, error);
    }
  }

  #await(task: StartedTask<T, R>, promise: PromiseLike<R>): void {
    Promise.resolve(promise).then(
      (value) => {
        task.value = value;
        this.#onComplete(task);
      },
      (error: unknown) => this.#onError(task, error),
    );
  }

  #subscribe(task: StartedTask<T, R>, work: Observable<R>): void {
    const subscriber = createSubscriber<R>({
      next: (value) => this.#onValue(task, value),
      error: (error) => this.#onError(task, error),
      complete: () => this.#onComplete(task),
    });
    task.subscription = subscriber;
    work.subscribe(subscriber);
  }

  #onValue(task: StartedTask<T, R>, value: R): void {
    if (this.#toRecord) {
      task.value = value;
    } else if (task !== this.#due.head || this.#emitting) {
      (task.backlog ??= []).push(value);
    } else {
      this.#emit(value);
      this.advance();
    }
  }

  #onComplete(task: StartedTask<T, R>): void {
    if (task.state !== 'running') return;
    if (this.#toRecord && task.value === NONE) return this.#onError(task, new EmptyError());
    task.state = 'completed';
    this.#release(task);
  }

  #onError(task: StartedTask<T, R>, error: unknown): void {
    if (task.state === 'cancelled') {
      if (!task.isOwnAbort(error)) this.suppress(error, task.index);
    } else if (task.state !== 'running') {
      this.fail(error, task.index); // It ended during `subscribe`, and then its teardown threw.
    } else {
      task.state = 'failed';
      task.error = error;
      if (this.#settings.mode.failFast) {
        if (!this.#closed) this.fail(error, task.index);
      } else if (!this.#toRecord) {
        this.#stopInputs();
        while (task.next) this.#cancel(this.#started, task.next);
      }
      this.#release(task);
    }
  }

  /** Frees the slot of a task that has ended by itself. */
  #release(task: StartedTask<T, R>): void {
    if (this.#due !== this.#started && !this.#closed) {
      this.#started.remove(task);
      this.#due.push(task);
    }
    this.#tearDown(task);
    this.#running--;
    this.advance();
  }

  #deliver(): void {
    for (let task; !this.#closed && (task = this.#due.head);) {
      const { backlog } = task;
      if (backlog) {
        task.backlog = undefined;
        for (const value of backlog) this.#emit(value);
        continue;
      }
      if (task.state === 'running') return;
      this.#due.remove(task);
      this.#undelivered--;
      if (this.#toRecord) this.#emit(this.#toRecord(task));
      else if (task.state === 'failed') this.fail(task.error, task.index);
      else if (task.value !== NONE) this.#emit(task.value);
    }
  }

  #emit(value: unknown): void {
    if (this.#closed) return;
    this.#emitting = true;
    try {
      this.#subscriber.next(value);
    } catch (error) {
      reportUnhandled(error); // From a teardown further down. It must not reject the promise that called us.
    }
    this.#emitting = false;
  }

  /** Tears everything down first, so that a subscriber who starts again at once never shares slots with this run. */
  #finish(failure: Failure | undefined): void {
    const subscriber = this.#subscriber;
    this.#finalFailure = failure;
    this.#close();
    runDetached(() => {
      if (!failure) subscriber.complete();
      else if (!subscriber.closed) subscriber.error(failure.error);
      else this.#settings.onSuppressed?.(failure.error, failure.index);
    });
  }

  #close(): void {
    this.#closed = true;
    this.#stopInputs();
    for (const list of [this.#due, this.#started]) {
      while (list.head) this.#cancel(list, list.head);
    }
  }

  #stopInputs(): void {
    if (!this.#takesInputs) return;
    this.#takesInputs = false;
    try {
      this.#feed.close();
    } catch (error) {
      this.suppress(error, this.#nextIndex);
    }
    const failure = this.#sourceFailure;
    if (failure) this.suppress(failure.error, failure.index);
  }

  #cancel(list: LinkedList<StartedTask<T, R>>, task: StartedTask<T, R>): void {
    list.remove(task);
    const { state } = task;
    if (state === 'running') task.state = 'cancelled';
    this.#tearDown(task);
    if (state === 'running') task.controller?.abort();
    else if (state === 'failed') this.suppress(task.error, task.index);
  }

  #tearDown(task: StartedTask<T, R>): void {
    try {
      task.subscription?.unsubscribe();
    } catch (error) {
      this.#onError(task, error);
    }
  }
}

/** As in RxJS, a value that is both an observable and a thenable counts as an observable. */
function isThenable<R>(work: ObservableInput<R>): work is PromiseLike<R> {
  return typeof (work as Partial<PromiseLike<R>> | undefined)?.then === 'function' && !('subscribe' in work);
}
