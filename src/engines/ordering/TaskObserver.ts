import type { Observer } from 'rxjs';
import type { StartedTask } from './StartedTask';

/** What the engine hears of its tasks. */
export interface TaskListener<T, R> {
  next(task: StartedTask<T, R>, value: R): void;
  error(task: StartedTask<T, R>, error: unknown): void;
  complete(task: StartedTask<T, R>): void;
}

/** Passes on what an observable task emits. Three closures would do the same, and make `of(x)` a tenth slower. */
export class TaskObserver<T, R> implements Observer<R> {
  readonly #task: StartedTask<T, R>;
  readonly #listener: TaskListener<T, R>;

  constructor(task: StartedTask<T, R>, listener: TaskListener<T, R>) {
    this.#task = task;
    this.#listener = listener;
  }

  next(value: R): void {
    this.#listener.next(this.#task, value);
  }

  error(error: unknown): void {
    this.#listener.error(this.#task, error);
  }

  complete(): void {
    this.#listener.complete(this.#task);
  }
}
