import type { Subscription } from 'rxjs';
import type { Linked } from '../../util/LinkedList';
import { NONE, type None } from './feeds/Feed';
import type { TaskContext } from './types';

/** What is known of a task, from its start until it is delivered or cancelled. */
export class StartedTask<T, R> implements Linked<StartedTask<T, R>> {
  state: 'running' | 'completed' | 'failed' | 'cancelled' = 'running';
  /** Values that an observable emitted before its turn. */
  backlog: R[] | undefined = undefined;
  /** The value to deliver at the end: a promise's, or the last one when tasks become records. */
  value: R | None = NONE;
  error?: unknown;
  subscription: Subscription | undefined = undefined;
  /** Made when the signal is first read, since it costs more than all the rest of a task. */
  controller?: AbortController;
  previous: StartedTask<T, R> | undefined = undefined;
  next: StartedTask<T, R> | undefined = undefined;

  constructor(
    readonly input: T,
    readonly index: number,
  ) {}
}

/** The side of a task that users see. */
export class Context implements TaskContext {
  readonly #task: StartedTask<unknown, unknown>;

  constructor(task: StartedTask<unknown, unknown>) {
    this.#task = task;
  }

  get signal(): AbortSignal {
    const task = this.#task;
    task.controller ??= new AbortController();
    if (task.state === 'cancelled') task.controller.abort();
    return task.controller.signal;
  }
}
