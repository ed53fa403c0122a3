import {
  computed,
  effect,
  ErrorHandler,
  PendingTasks,
  signal,
  untracked,
  type Injector,
  type Signal,
} from '@angular/core';
import {
  finalize,
  Subject,
  tap,
  type MonoTypeOperatorFunction,
  type Observable,
  type ObservableInput,
  type ObservedValueOf,
} from 'rxjs';
import { trackBatch, type BatchState, type Project } from 'rxjs-steady';
import { checkedAs, injectorFor, isOptions, refuse } from './check';

/** The options of `injectBatch`. */
export interface InjectBatchOptions<T, O extends ObservableInput<unknown>> {
  /** Reactive. A new result cancels the old batch and starts another, and `undefined` is idle. */
  inputs: () => (Iterable<T> & object) | undefined;
  /** Turns an input into a task. The signals that it reads are not tracked. */
  load: Project<T, O>;
  /**
   * Most tasks running at once, as for `trackBatch`.
   * @default 64
   */
  concurrency?: number | Observable<number> | undefined;
  /**
   * The injector that it ends with, for a call outside an injection context.
   * @default the current one
   */
  injector?: Injector | undefined;
}

/** A `BatchState` as signals. An idle batch has no items and is not done. */
export interface BatchRef<R = unknown, T = unknown> {
  /** One record for each input, in input order. A record stays the same object until its status changes. */
  readonly items: Signal<BatchState<R, T>['items']>;
  readonly total: Signal<number>;
  readonly fulfilled: Signal<number>;
  readonly rejected: Signal<number>;
  readonly isDone: Signal<boolean>;
  /** Runs the rejected inputs again, and leaves the others as they are. */
  readonly retryFailed: () => void;
  /** Cancels the batch, reads `inputs` again, and runs them all. */
  readonly reload: () => void;
}

/**
 * `trackBatch` as signals. The batch starts with the next change detection, as an effect does, so `inputs` may read a
 * component's required inputs. It ends with its injector, and server rendering waits until it is done.
 *
 * @example
 * readonly photos = injectBatch({
 *   inputs: this.ids,
 *   load: (id) => this.http.get<Photo>(`/api/photos/${id}`),
 * });
 */
export function injectBatch<T, O extends ObservableInput<unknown>>(
  options: InjectBatchOptions<T, O>,
): BatchRef<ObservedValueOf<O>, T> {
  type State = BatchState<ObservedValueOf<O>, T>;
  const injector = injectorFor('injectBatch', injectBatch, options?.injector);
  const { inputs, load, concurrency } = checked(options);
  const pendingTasks = injector.get(PendingTasks);
  const errorHandler = injector.get(ErrorHandler);

  const retry = new Subject<void>();
  const reloads = signal(0);
  // In two steps, so that the same inputs start nothing anew, unless it is by a reload.
  const given = computed(() => {
    reloads();
    return inputs();
  });
  // Each batch has a state of its own, so that new inputs are never seen beside the results of the old.
  const batch = computed(() => {
    reloads();
    return { inputs: given(), state: signal<State>({ items: [], total: 0, fulfilled: 0, rejected: 0, isDone: false }) };
  });

  effect(
    (onCleanup) => {
      const { inputs, state } = batch();
      if (inputs === undefined) return;
      const subscription = untracked(() =>
        checkedAs('injectBatch', () => trackBatch(inputs, load, { concurrency, retry }))
          .pipe(
            tap((next) => state.set(next)),
            pendingUntilDone(pendingTasks),
          )
          .subscribe({ error: (error) => errorHandler.handleError(error) }),
      );
      onCleanup(() => subscription.unsubscribe());
    },
    { injector },
  );

  return {
    items: computed(() => batch().state().items),
    total: computed(() => batch().state().total),
    fulfilled: computed(() => batch().state().fulfilled),
    rejected: computed(() => batch().state().rejected),
    isDone: computed(() => batch().state().isDone),
    retryFailed: () => untracked(() => retry.next()),
    reload: () => reloads.update((count) => count + 1),
  };
}

function checked<T, O extends ObservableInput<unknown>>(options: InjectBatchOptions<T, O>): InjectBatchOptions<T, O> {
  if (!isOptions(options)) refuse('injectBatch', 'options', 'an object', options);
  const { inputs, load, concurrency, ...others } = options;
  const [other] = Object.entries(others).filter(([name]) => name !== 'injector');
  if (other) refuse('injectBatch', `"${other[0]}"`, 'left out, since there is no such option', other[1]);
  if (typeof inputs !== 'function') refuse('injectBatch', 'inputs', 'a function or a signal', inputs);
  checkedAs('injectBatch', () => trackBatch([], load, { concurrency }));
  return options;
}

/** Keeps the application from being stable while a batch runs. Without zone.js, nothing else tells Angular of a task. */
function pendingUntilDone<S extends BatchState>(tasks: PendingTasks): MonoTypeOperatorFunction<S> {
  let endTask: (() => void) | undefined;
  const setPending = (isPending: boolean): void => {
    if (isPending) {
      endTask ??= tasks.add();
    } else {
      endTask?.();
      endTask = undefined;
    }
  };
  return (states) =>
    states.pipe(
      tap(({ isDone }) => setPending(!isDone)),
      finalize(() => setPending(false)),
    );
}
