import { from, noop, type ObservableInput, type Subscriber } from 'rxjs';
import { checkCount } from '../../util/check';
import { isPromise, isThenable, onRejection } from '../../util/promises';
import { createSubscriber } from '../../util/subscribers';
import { Delivery } from './Delivery';
import { NONE, type Feed, type FeedHost, type None, type Pullable } from './feeds/Feed';
import { isOwnAbort } from './isOwnAbort';
import { Outlet, type Failure } from './Outlet';
import { pushFeed } from './feeds/pushFeed';
import type { Settings } from './Settings';
import { Slots } from './Slots';
import { Context, StartedTask } from './StartedTask';
import { TaskObserver, type TaskListener } from './TaskObserver';

/**
 * The engine: one subscription to an ordering operator. It starts and stops the tasks, and leaves the rest to its parts.
 *
 * ```text
 * Feed ──inputs──▶ TaskRun ──tasks──▶ Delivery ──values──▶ Outlet
 *                     ╰────── Slots ──────╯
 * ```
 *
 * Every event records what happened and then calls `advance`, which delivers what is due and fills the free slots, in
 * two loops. An event that comes from inside a loop leaves its work to that loop, so the stack stays flat and values
 * stay in order whatever users' code does.
 */
export class TaskRun<T, R> implements FeedHost<T>, TaskListener<T, R> {
  readonly slots: Slots;
  readonly #subscriber: Subscriber<unknown>;
  readonly #settings: Settings<T, R>;
  readonly #feed: Feed<T>;
  readonly #delivery: Delivery<T, R>;
  readonly #outlet: Outlet;
  /** True at first, so that nothing starts before the feed is open. */
  #isStarting = true;
  #takesInputs = true;
  /** A failure of the source, which waits until everything received is delivered. */
  #sourceFailure: Failure | undefined;

  constructor(source: Pullable<T>, subscriber: Subscriber<unknown>, settings: Settings<T, R>) {
    this.#subscriber = subscriber;
    this.#settings = settings;
    this.slots = new Slots(settings.maxAhead);
    this.#outlet = new Outlet(subscriber, settings.onSuppressed, () => {
      this.#stopInputs();
      this.#cancelTasks();
    });
    this.#delivery = new (settings.asRecords ?? Delivery)(this.#outlet, this.slots);
    this.#feed = source.steadyFeed?.(this, NONE) ?? pushFeed(this, source, settings.maxQueued);
  }

  open(): void {
    this.#subscriber.add(() => this.#outlet.close());
    this.#followConcurrency();
    this.#isStarting = false;
    if (!this.#outlet.isClosed) this.#feed.open();
  }

  advance(): void {
    if (this.#outlet.isEmitting) return;
    this.#delivery.flush();
    if (this.#isStarting) return;

    this.#isStarting = true;
    for (let input; (input = this.#takeInput()) !== NONE;) this.#start(input);
    this.#isStarting = false;

    const isAllDelivered = this.slots.delivered === this.slots.started;
    if (this.#takesInputs && isAllDelivered && this.#feed.isSpent()) this.#outlet.end(this.#sourceFailure);
  }

  // What the feed asks.

  freeSlots(): number {
    return this.slots.freeSlots();
  }

  watch(input: T, index: number): void {
    if (!isPromise(input)) return;
    const { failFast, inputsAreTasks } = this.#settings;
    onRejection(input, (error) => {
      if (failFast && inputsAreTasks && !this.#outlet.isClosed) this.fail(error, index);
    });
  }

  drop(input: T, index: number): void {
    onRejection(input, (error) => this.suppress(error, index));
  }

  failSource(error: unknown, index: number): void {
    if (!this.#takesInputs) this.suppress(error, index);
    else if (this.#settings.failFast) this.fail(error, index);
    else this.#sourceFailure = [error, index];
    this.advance();
  }

  fail(error: unknown, index: number): void {
    this.#outlet.fail(error, index);
  }

  suppress(error: unknown, index: number): void {
    this.#outlet.suppress(error, index);
  }

  // What the tasks tell.

  onValue(task: StartedTask<T, R>, value: R): void {
    if (this.#delivery.offer(task, value)) this.advance();
  }

  onComplete(task: StartedTask<T, R>): void {
    if (task.state !== 'running') return;
    task.state = 'completed';
    this.#release(task);
  }

  onError(task: StartedTask<T, R>, error: unknown): void {
    if (task.state === 'running') this.#reject(task, error);
    // It had ended by itself, and then its teardown threw.
    else if (task.state !== 'cancelled') this.fail(error, task.index);
    else if (!isOwnAbort(task, error)) this.suppress(error, task.index);
  }

  // Starting.

  #followConcurrency(): void {
    const { name, concurrency } = this.#settings;
    const fail = (error: unknown): void => this.fail(error, this.slots.started);
    const next = (value: number): void => {
      try {
        checkCount(name, 'concurrency', value, 0);
        this.slots.concurrency = value;
      } catch (error) {
        fail(error);
      }
      this.advance();
    };
    const follower = createSubscriber({ next, error: fail, complete: noop });
    this.#subscriber.add(follower);
    from(typeof concurrency === 'number' ? [concurrency] : concurrency).subscribe(follower);
  }

  /** The next input, if one is ready and a slot is free. The feed runs users' code, which may end the run. */
  #takeInput(): T | None {
    const feed = this.#feed;
    if (feed.prepare && this.#takesInputs) feed.prepare(this.slots.isStalled());
    return this.#takesInputs && this.freeSlots() > 0 ? feed.take() : NONE;
  }

  #start(input: T): void {
    const { project } = this.#settings;
    const task = new StartedTask<T, R>(input, this.slots.started++);
    this.slots.running++;
    this.#delivery.add(task);
    try {
      const work = project(input, task.index, new Context(task));
      // As in RxJS, a value that is both an observable and a thenable counts as an observable.
      if (isThenable(work) && !('subscribe' in work)) this.#await(task, work);
      else if (task.state === 'running') this.#subscribe(task, work);
    } catch (error) {
      this.onError(task, error);
    }
  }

  #await(task: StartedTask<T, R>, work: PromiseLike<R>): void {
    Promise.resolve(work).then(
      (value) => {
        task.value = value;
        this.onComplete(task);
      },
      (error: unknown) => this.onError(task, error),
    );
  }

  #subscribe(task: StartedTask<T, R>, work: ObservableInput<R>): void {
    const observer = createSubscriber(new TaskObserver(task, this));
    task.subscription = observer;
    from(work).subscribe(observer);
  }

  // Stopping.

  #reject(task: StartedTask<T, R>, error: unknown): void {
    task.state = 'failed';
    task.error = error;
    if (this.#settings.failFast) {
      if (!this.#outlet.isClosed) this.fail(error, task.index);
    } else if (!this.#settings.asRecords) {
      this.#stopInputs();
      this.#cancelTasks(task);
    }
    this.#release(task);
  }

  /** Frees the slot of a task that has ended by itself. */
  #release(task: StartedTask<T, R>): void {
    this.#delivery.settle?.(task);
    this.#tearDown(task);
    this.slots.running--;
    this.advance();
  }

  /** Cancels the tasks that started after the given one, or else all. */
  #cancelTasks(after?: StartedTask<T, R>): void {
    for (let task; (task = this.#delivery.remove(after));) {
      const { state } = task;
      if (state === 'running') task.state = 'cancelled';
      this.#tearDown(task);
      if (state === 'running') task.controller?.abort();
      if (state === 'failed') this.suppress(task.error, task.index);
    }
  }

  #tearDown(task: StartedTask<T, R>): void {
    try {
      task.subscription?.unsubscribe();
    } catch (error) {
      this.onError(task, error);
    }
  }

  #stopInputs(): void {
    if (!this.#takesInputs) return;
    this.#takesInputs = false;
    try {
      this.#feed.close();
    } catch (error) {
      this.suppress(error, this.slots.started);
    }
    if (this.#sourceFailure) this.suppress(...this.#sourceFailure);
  }
}
