import type { Subscription } from 'rxjs';
import { isAbort } from '../../errors/isAbort';
import type { Linked } from '../LinkedList';
import { NONE, type None } from './Feed';
import type { TaskContext } from './types';

/** What is known of a task, from its start until it is delivered or cancelled. */
export class StartedTask<T, R> implements Linked<StartedTask<T, R>> {
  previous: StartedTask<T, R> | undefined = undefined;
  next: StartedTask<T, R> | undefined = undefined;
  state: 'running' | 'completed' | 'failed' | 'cancelled' = 'running';
  /** Values that an observable emitted before its turn. */
  backlog: R[] | undefined = undefined;
  /** The value to deliver at the end: a promise's, or the last one when tasks become records. */
  value: R | None = NONE;
  error: unknown = undefined;
  subscription: Subscription | undefined = undefined;
  /** Made when the signal is first read, since it costs more than all the rest of a task. */
  controller: AbortController | undefined = undefined;

  constructor(
    readonly index: number,
    readonly input: T,
  ) {}

  /** True if the error is only this task's answer to its aborted signal. */
  isOwnAbort(error: unknown): boolean {
    const signal = this.controller?.signal;
    return !!signal && (isAbort(error) || (error as Error | undefined)?.cause === signal.reason);
  }
}

/** The side of a task that users see. */
export class Context<T, R> implements TaskContext {
  readonly #task: StartedTask<T, R>;

  constructor(task: StartedTask<T, R>) {
    this.#task = task;
  }

  get signal(): AbortSignal {
    const task = this.#task;
    task.controller ??= new AbortController();
    if (task.state === 'cancelled') task.controller.abort();
    return task.controller.signal;
  }
}
