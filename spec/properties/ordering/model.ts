import { EmptyError, isObservable, Observable, of, Subscription } from 'rxjs';

/**
 * What the ordering operators should do, written for plainness and not for speed. It keeps every task in one list, and
 * after each event searches it for the next thing to do.
 */
export const orderingModel = (mode, source, project, options) =>
  new Observable((subscriber) => new Model(mode, project, options, subscriber).run(source));

class Model {
  /** Every input so far. A task is `queued`, `running`, `ended`, and at last `delivered` or `cancelled`. */
  tasks = [];
  /** The tasks in the order in which they ended. */
  endings = [];
  limit = 0;
  busy = false;
  notifying = false;
  /** The source's subscription, or what closes its iterator. */
  intake = new Subscription();
  /** Set when no more inputs will come. */
  sourceEnded = false;
  sourceFailure;
  pull;

  constructor(
    readonly mode,
    readonly project,
    readonly options,
    readonly subscriber,
  ) {}

  run(source) {
    const { concurrency } = this.options;
    this.subscriber.add(() => this.cancelFrom(0));
    this.subscriber.add(
      (isObservable(concurrency) ? concurrency : of(concurrency)).subscribe({
        next: (limit) => ((this.limit = limit), this.advance()),
        error: (error) => this.subscriber.error(error),
      }),
    );
    if (isObservable(source)) this.listenTo(source);
    else if (Array.isArray(source)) this.takeAll(source);
    else this.pullFrom(source);
    this.advance();
  }

  listenTo(source) {
    subscribeWithin(this.intake, source, {
      next: (input) => {
        this.receive(input);
        this.advance();
        // An input that came from inside a notification has not started yet, but it is not waiting if it has a slot.
        const waiting = this.inState('queued').length - this.freeSlots();
        if (waiting > this.options.maxQueued) this.subscriber.error('QueueOverflowError');
      },
      error: (error) => this.endSource({ error }),
      complete: () => this.endSource(),
    });
  }

  takeAll(inputs) {
    const tasks = inputs.map((input) => this.enqueue(input));
    this.sourceEnded = true;
    // Promises that have settled already are heard in input order, so the ones that can start come first.
    this.advance();
    for (const task of tasks) this.watch(task);
  }

  pullFrom(inputs) {
    const isAsync = Symbol.asyncIterator in inputs;
    const iterator = inputs[isAsync ? Symbol.asyncIterator : Symbol.iterator]();
    const take = ({ done, value }) => {
      if (this.intake.closed) return;
      if (done) return this.endSource();
      this.pull = pull;
      this.receive(value);
      this.advance();
    };
    const fail = (error) => this.endSource({ error });
    const pull = () => {
      this.pull = undefined;
      if (isAsync) return iterator.next().then(take, fail);
      try {
        take(iterator.next());
      } catch (error) {
        fail(error);
      }
    };
    this.pull = pull;
    this.intake.add(() => this.sourceEnded || iterator.return());
  }

  receive(input) {
    this.watch(this.enqueue(input));
  }

  enqueue(input) {
    const task = { index: this.tasks.length, input, state: 'queued', values: [], subscription: new Subscription() };
    this.tasks.push(task);
    return task;
  }

  watch(task) {
    if (task.input instanceof Promise) task.input.catch((error) => this.rejectedInput(task, error));
  }

  /** A promise that is an input may reject at any time. Once it is started, it is a task like any other. */
  rejectedInput(task, error) {
    if (task.controller) return;
    if (task.state === 'cancelled') return this.suppress(error, task.index);
    if (this.mode === 'failFastOrdered') return this.subscriber.error(error);
    task.earlyFailure = { error };
  }

  endSource(failure?) {
    this.sourceEnded = true;
    if (failure && this.intake.closed) return this.suppress(failure.error, this.tasks.length);
    if (failure && this.mode === 'failFastOrdered') return this.subscriber.error(failure.error);
    this.sourceFailure = failure;
    this.advance();
  }

  advance() {
    if (this.busy) return;
    this.busy = true;
    while (!this.subscriber.closed && (this.deliverOne() || this.startOne()));
    this.busy = false;
  }

  deliverOne() {
    const [head] = this.inState('queued', 'running', 'ended');
    if (!head) return this.sourceEnded && this.deliverEnd();
    if (this.mode.startsWith('settleEach')) {
      const task = this.mode === 'settleEach' ? head : this.endings.find(({ state }) => state === 'ended');
      return task?.state === 'ended' && this.deliverRecord(task);
    }
    if (head.values.length) {
      this.notify(head.values.shift());
      return true;
    }
    if (head.state !== 'ended') return false;
    head.state = 'delivered';
    if (head.failure) this.subscriber.error(head.failure.error);
    return true;
  }

  deliverRecord(task) {
    const { index, input, values, failure } = task;
    task.state = 'delivered';
    if (failure) this.notify({ status: 'rejected', reason: failure.error, index, input });
    else this.notify({ status: 'fulfilled', value: values.at(-1), index, input });
    return true;
  }

  deliverEnd() {
    const failure = this.sourceFailure;
    this.sourceFailure = undefined;
    if (failure) this.subscriber.error(failure.error);
    else this.subscriber.complete();
  }

  freeSlots() {
    const maxAhead = this.options.maxAhead ?? this.limit + 1024;
    const running = this.inState('running').length;
    return Math.max(0, Math.min(this.limit - running, maxAhead - running - this.inState('ended').length));
  }

  startOne() {
    // With no slot to come, only one more pull can show that the source has ended.
    const isStalled = !this.limit && this.tasks.length && this.tasks.every(({ state }) => state === 'delivered');
    if (!this.freeSlots() && !isStalled) return false;
    const [task] = this.inState('queued');
    if (task) this.start(task);
    else if (this.pull && !this.intake.closed) this.pull();
    else return false;
    return true;
  }

  start(task) {
    Object.assign(task, { state: 'running', controller: new AbortController(), earlyFailure: undefined });
    const { input, index } = task;
    const { signal } = task.controller;
    let work;
    try {
      work = this.project ? this.project(input, index, { signal }) : input.then ? input : input({ signal });
    } catch (error) {
      return this.end(task, { error });
    }
    if (work instanceof Promise) {
      work.then(
        (value) => task.state === 'running' && (task.values.push(value), this.end(task)),
        (error) => error !== signal.reason && this.end(task, { error }),
      );
      return;
    }
    subscribeWithin(task.subscription, work, {
      next: (value) => {
        task.values.push(value);
        this.deliverLive(task);
        this.advance();
      },
      error: (error) => this.end(task, { error }),
      complete: () => this.end(task),
    });
  }

  /** The head streams its values even while it is being started, when nothing else may happen. */
  deliverLive(task) {
    if (!this.busy || this.notifying || this.mode.startsWith('settleEach')) return;
    while (this.inState('running', 'ended')[0] === task && task.values.length) this.notify(task.values.shift());
  }

  notify(value) {
    this.notifying = true;
    this.subscriber.next(value);
    this.notifying = false;
  }

  end(task, failure?) {
    if (task.state === 'cancelled') return this.suppress(failure.error, task.index);
    if (this.mode.startsWith('settleEach') && !task.values.length) failure ??= { error: new EmptyError() };
    Object.assign(task, { state: 'ended', failure });
    this.endings.push(task);
    task.subscription.unsubscribe();
    if (failure && this.mode === 'orderedMerge') this.cancelFrom(task.index + 1);
    if (failure && this.mode === 'failFastOrdered') {
      task.state = 'delivered';
      this.subscriber.error(failure.error);
    }
    this.advance();
  }

  /** Gives up on the source, and on each undelivered task from an index on. */
  cancelFrom(first) {
    this.intake.unsubscribe();
    for (const task of this.inState('queued', 'running', 'ended').filter(({ index }) => index >= first)) {
      const failure = task.failure ?? task.earlyFailure;
      if (task.state === 'running') task.controller.abort();
      task.state = 'cancelled';
      task.subscription.unsubscribe();
      if (failure) this.suppress(failure.error, task.index);
    }
    if (this.sourceFailure) this.suppress(this.sourceFailure.error, this.tasks.length);
    this.sourceFailure = undefined;
  }

  suppress(error, index) {
    this.options.onSuppressed(error, index);
  }

  inState(...states) {
    return this.tasks.filter(({ state }) => states.includes(state));
  }
}

/** Subscribes so that `owner` can stop even a source that emits during the call. */
function subscribeWithin(owner: Subscription, source, observer) {
  new Observable((subscriber) => {
    owner.add(subscriber);
    return source.subscribe(subscriber);
  }).subscribe(observer);
}
