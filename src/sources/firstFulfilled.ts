import {
  asyncScheduler,
  BehaviorSubject,
  Observable,
  type ObservableInput,
  type SchedulerLike,
  type Subscription,
} from 'rxjs';
import { checkNumber, checkOptions, checkScheduler, refuse } from '../util/check';
import { startTask } from '../engines/ordering/startTask';
import type { Project, Task, TaskValue } from '../engines/ordering/types';
import { readLimits } from '../engines/ordering/Settings';
import { settleAsTheyEnd } from '../engines/ordering/settleAsTheyEnd';
import type { Settled } from '../engines/ordering/Settled';
import { isIterable } from '../util/iterables';
import { createSubscriber } from '../util/subscribers';
import { wait } from '../util/wait';
import { fromInputs } from './fromInputs';

/** The options of `firstFulfilled`. */
export interface FirstFulfilledOptions {
  /**
   * The ms after a task's start at which the next starts, if none has failed by then. The default makes a fallback
   * chain, 0 is `Promise.any`, and a number between is a hedged request.
   * @default Infinity
   */
  stagger?: number | undefined;
  /** @default asyncScheduler */
  scheduler?: SchedulerLike | undefined;
}

/**
 * Emits the last value of the first task to complete with one, and cancels the rest. The next task starts when one
 * fails, or after `stagger` ms. If all fail, the error is an `AggregateError` of their reasons, in input order.
 *
 * ```text
 * task 0  --#
 * task 1    --b|
 * task 2              never started
 * result  -----(b|)
 * ```
 *
 * A promise in the list is running already, but wins only once its turn has come. To put its work off, pass a function.
 *
 * @example
 * firstFulfilled([fetchJson<Book>(url), () => readCache(url), of(builtInBook)]);
 *
 * @see {@link settleEach} to hear from every task.
 */
export function firstFulfilled<A extends readonly Task[] | []>(
  tasks: A,
  options?: FirstFulfilledOptions,
): Observable<TaskValue<A[number]>>;
/** Takes the tasks from any iterable, each when its turn comes. */
export function firstFulfilled<T extends Task>(
  tasks: Iterable<T>,
  options?: FirstFulfilledOptions,
): Observable<TaskValue<T>>;
export function firstFulfilled<R>(tasks: Iterable<Task<R>>, options: FirstFulfilledOptions = {}): Observable<R> {
  const fn = 'firstFulfilled';
  if (!isIterable(tasks)) refuse(fn, 'tasks', 'an array or iterable', tasks);
  const inputs = fromInputs(tasks);
  checkOptions(fn, options);
  const { stagger = Infinity, scheduler = asyncScheduler } = options;
  checkNumber(fn, 'stagger', stagger, 0);
  checkScheduler(fn, scheduler);

  return new Observable((subscriber) => {
    // A failure frees a slot for the next task, and the timer adds one.
    const concurrency = new BehaviorSubject(stagger ? 1 : Infinity);
    const reasons: unknown[] = [];
    let timer: Subscription | undefined;

    const start: Project<Task<R>, ObservableInput<R>> = (task, _, context) => {
      timer?.unsubscribe();
      if (stagger) subscriber.add((timer = wait(scheduler, stagger, () => concurrency.next(concurrency.value + 1))));
      return startTask(fn, task, context);
    };
    const records = createSubscriber<Settled<R>>({
      next: (record) => {
        if (record.status === 'rejected') {
          reasons[record.index] = record.reason;
        } else {
          records.unsubscribe();
          subscriber.next(record.value);
          subscriber.complete();
        }
      },
      error: (error) => subscriber.error(error),
      complete: () => subscriber.error(new AggregateError(reasons, `All ${reasons.length} tasks failed`)),
    });
    subscriber.add(records);
    settleAsTheyEnd(fn, inputs, start, readLimits(fn, { concurrency })).subscribe(records);
  });
}
