import { EmptyError, from, isObservable, noop, of, type Observable, type ObservableInput, type Subscriber } from 'rxjs';
import { checkCount } from '../../util/check';
import { LinkedList } from '../../util/LinkedList';
import { isPromise } from '../../util/promises';
import { createSubscriber, reportUnhandled, runDetached } from '../../util/subscribers';
import { NONE, type FeedHost, type Pullable } from './Feed';
import { pushFeed } from './pushFeed';
import { Context, isOwnAbort, type StartedTask } from './StartedTask';
import { TaskObserver, type TaskListener } from './TaskObserver';
import type { Project } from './types';

/** How the three operators differ. With no flag, a failure shows in its place. */
export interface Mode<T, R> {
  /** A failure shows at once. */
  readonly failFast?: boolean;
  /** A failure shows as a value: each task is delivered as the record made by this. */
  readonly toRecord?: (task: StartedTask<T, R>) => unknown;
  readonly inCompletionOrder?: boolean;
}

export interface Settings<T, R> {
  readonly name: string;
  readonly project: Project<T, ObservableInput<R>>;
  /** The task form, in which an input that rejects is a task that has failed. */
  readonly inputsAreTasks: boolean;
  readonly concurrency: number | Observable<number>;
  readonly maxAhead: number | undefined;
  readonly maxQueued: number;
  readonly onSuppressed: ((error: unknown, index: number) => void) | undefined;
}

type Failure = [error: unknown, index: number];

/**
 * The engine: one subscription to an ordering operator.
 *
 * Every event records what happened and then calls `advance`, which delivers what is due and fills the free slots, in
 * two loops. An event that comes from inside a loop leaves its work to that loop, so the stack stays flat and values
 * stay in order whatever users' code does.
 */
export function runTasks<T, R>(
  source: Pullable<T>,
  subscriber: Subscriber<unknown>,
  { name, project, inputsAreTasks, concurrency, maxAhead, maxQueued, onSuppressed }: Settings<T, R>,
  { failFast, toRecord, inCompletionOrder }: Mode<T, R>,
): void {
  type Task = StartedTask<T, R>;

  /** Undelivered tasks in input order. */
  const started = new LinkedList<Task>();
  /** The order of delivery: that same list, or in completion order one that tasks move to as they end. */
  const due = inCompletionOrder ? new LinkedList<Task>() : started;
  let limit = 0;
  let running = 0;
  let undelivered = 0;
  let nextIndex = 0;
  let isEmitting = false;
  /** True at first, so that nothing starts before the feed is open. */
  let isStarting = true;
  let takesInputs = true;
  let isClosed = false;
  /** A failure of the source, which waits until everything received is delivered. */
  let sourceFailure: Failure | undefined;
  /** The failure that ended the stream. It can be met again during teardown, and is not a suppressed one. */
  let finalFailure: Failure | undefined;

  const freeSlots = (): number => Math.max(0, Math.min(limit - running, (maxAhead ?? limit + 1024) - undelivered));

  const advance = (): void => {
    if (isEmitting) return;
    deliver();
    if (isStarting) return;

    isStarting = true;
    while (takesInputs && freeSlots()) {
      const input = feed.take();
      if (input === NONE) break;
      start(input);
    }
    isStarting = false;

    if (takesInputs && !undelivered && feed.isSpent()) finish(sourceFailure);
  };

  const start = (input: T): void => {
    const task: Task = {
      index: nextIndex++,
      input,
      state: 'running',
      value: NONE,
      subscription: undefined,
      previous: undefined,
      next: undefined,
    };
    started.push(task);
    running++;
    undelivered++;
    try {
      const work = project(input, task.index, new Context(task));
      if (isThenable(work)) {
        Promise.resolve(work).then(
          (value) => {
            task.value = value;
            onComplete(task);
          },
          (error: unknown) => onError(task, error),
        );
      } else if (task.state === 'running') {
        const observer = createSubscriber(new TaskObserver(task, listener));
        task.subscription = observer;
        from(work).subscribe(observer);
      }
    } catch (error) {
      onError(task, error);
    }
  };

  const onValue = (task: Task, value: R): void => {
    if (toRecord) {
      task.value = value;
    } else if (task !== due.head || isEmitting) {
      (task.backlog ??= []).push(value);
    } else {
      emit(value);
      advance();
    }
  };

  const onComplete = (task: Task): void => {
    if (task.state !== 'running') return;
    if (toRecord && task.value === NONE) return onError(task, new EmptyError());
    task.state = 'completed';
    release(task);
  };

  const onError = (task: Task, error: unknown): void => {
    if (task.state === 'cancelled') {
      if (!isOwnAbort(task, error)) suppress(error, task.index);
    } else if (task.state !== 'running') {
      fail(error, task.index); // It had ended, and then its teardown threw.
    } else {
      task.state = 'failed';
      task.error = error;
      if (failFast) {
        if (!isClosed) fail(error, task.index);
      } else if (!toRecord) {
        stopInputs();
        while (task.next) cancel(started, task.next);
      }
      release(task);
    }
  };

  /** Frees the slot of a task that has ended by itself. */
  const release = (task: Task): void => {
    if (inCompletionOrder && !isClosed) {
      started.remove(task);
      due.push(task);
    }
    tearDown(task);
    running--;
    advance();
  };

  const deliver = (): void => {
    while (!isClosed && due.head) {
      const task = due.head;
      const { backlog } = task;
      if (backlog) {
        task.backlog = undefined;
        backlog.forEach(emit);
      } else if (task.state === 'running') {
        return;
      } else {
        due.remove(task);
        undelivered--;
        if (toRecord) emit(toRecord(task));
        else if (task.state === 'failed') fail(task.error, task.index);
        else if (task.value !== NONE) emit(task.value);
      }
    }
  };

  const emit = (value: unknown): void => {
    if (isClosed) return;
    isEmitting = true;
    try {
      subscriber.next(value);
    } catch (error) {
      reportUnhandled(error); // From a teardown further down. It must not reject the promise that called us.
    }
    isEmitting = false;
  };

  const fail = (error: unknown, index: number): void => (isClosed ? suppress(error, index) : finish([error, index]));

  const suppress = (error: unknown, index: number): void => {
    if (finalFailure?.[1] === index && Object.is(finalFailure[0], error)) return;
    try {
      onSuppressed?.(error, index);
    } catch (thrown) {
      if (isClosed) reportUnhandled(thrown);
      else fail(thrown, index);
    }
  };

  /** Tears everything down first, so that a subscriber who starts again at once never shares slots with this run. */
  const finish = (failure: Failure | undefined): void => {
    finalFailure = failure;
    close();
    runDetached(() => {
      if (!failure) subscriber.complete();
      else if (subscriber.closed) onSuppressed?.(...failure);
      else subscriber.error(failure[0]);
    });
  };

  const close = (): void => {
    isClosed = true;
    stopInputs();
    while (due.head) cancel(due, due.head);
    while (started.head) cancel(started, started.head);
  };

  const stopInputs = (): void => {
    if (!takesInputs) return;
    takesInputs = false;
    try {
      feed.close();
    } catch (error) {
      suppress(error, nextIndex);
    }
    if (sourceFailure) suppress(...sourceFailure);
  };

  const cancel = (list: LinkedList<Task>, task: Task): void => {
    const { state } = task;
    list.remove(task);
    if (state === 'running') task.state = 'cancelled';
    tearDown(task);
    if (state === 'running') task.controller?.abort();
    if (state === 'failed') suppress(task.error, task.index);
  };

  const tearDown = (task: Task): void => {
    try {
      task.subscription?.unsubscribe();
    } catch (error) {
      onError(task, error);
    }
  };

  const listener: TaskListener<T, R> = { next: onValue, error: onError, complete: onComplete };
  const host: FeedHost<T> = {
    advance,
    freeSlots,
    fail,
    suppress,
    watch: (input, index) => {
      if (!isPromise(input)) return;
      input.catch((error: unknown) => {
        if (failFast && inputsAreTasks && !isClosed) fail(error, index);
      });
    },
    drop: (input, index) => {
      if (isPromise(input)) input.catch((error: unknown) => suppress(error, index));
    },
    failSource: (error, index) => {
      if (!takesInputs) suppress(error, index);
      else if (failFast) fail(error, index);
      else sourceFailure = [error, index];
      advance();
    },
  };
  const feed = source.steadyFeed?.(host, NONE) ?? pushFeed(host, source, maxQueued);

  const limits = createSubscriber<number>({
    next: (value) => {
      try {
        checkCount(name, 'concurrency', value, 0);
        limit = value;
      } catch (error) {
        fail(error, nextIndex);
      }
      advance();
    },
    error: (error) => fail(error, nextIndex),
    complete: noop,
  });

  subscriber.add(close);
  subscriber.add(limits);
  (isObservable(concurrency) ? concurrency : of(concurrency)).subscribe(limits);
  isStarting = false;
  if (!isClosed) feed.open();
}

/** As in RxJS, a value that is both an observable and a thenable counts as an observable. */
function isThenable<R>(work: ObservableInput<R>): work is PromiseLike<R> {
  return typeof (work as Partial<PromiseLike<R>> | undefined)?.then === 'function' && !('subscribe' in work);
}
