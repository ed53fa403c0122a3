import type { Observer } from 'rxjs';
import type { StartedTask } from './StartedTask';

/** What the engine hears of its tasks. */
export interface TaskListener<T, R> {
  onValue(task: StartedTask<T, R>, value: R): void;
  onError(task: StartedTask<T, R>, error: unknown): void;
  onComplete(task: StartedTask<T, R>): void;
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
    this.#listener.onValue(this.#task, value);
  }

  error(error: unknown): void {
    this.#listener.onError(this.#task, error);
  }

  complete(): void {
    this.#listener.onComplete(this.#task);
  }
}
