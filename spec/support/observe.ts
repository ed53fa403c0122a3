import { config, type Observable } from 'rxjs';

/** Subscribes, and keeps what comes. `errors` is a list, so that a falsy error shows. */
export function observe<T>(source: Observable<T>, onValue?: (value: T) => void) {
  const seen = { values: [] as T[], errors: [] as unknown[], completed: false };
  const subscription = source.subscribe({
    next: (value) => {
      onValue?.(value);
      seen.values.push(value);
    },
    error: (error) => seen.errors.push(error),
    complete: () => (seen.completed = true),
  });
  return Object.defineProperty(seen, 'unsubscribe', { value: () => subscription.unsubscribe() }) as typeof seen & {
    unsubscribe: () => void;
  };
}

/** The error with which an observable ends. */
export function failureOf(source: Observable<unknown>) {
  return new Promise<Record<string, never> & Error>((resolve, reject) =>
    source.subscribe({ error: resolve, complete: () => reject(new Error('Expected an error, but it completed')) }),
  );
}

export function deferred<T = unknown>() {
  let resolve!: (value: T) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise<T>((...settle) => ([resolve, reject] = settle));
  return { promise, resolve, reject };
}

/** Lets every pending promise callback run. */
export const settle = () => new Promise((resolve) => setImmediate(resolve));

/** Waits for a condition, for five seconds at most. */
export async function until(condition: () => unknown) {
  for (let tries = 0; !condition(); tries++) {
    if (tries === 1000) throw new Error(`Never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

/** The errors that RxJS would have thrown to the host while `work` ran. */
export async function unhandledErrorsOf(work: () => unknown) {
  const errors: unknown[] = [];
  config.onUnhandledError = (error) => errors.push(error);
  try {
    await work();
    await settle();
    await new Promise((resolve) => setTimeout(resolve));
  } finally {
    config.onUnhandledError = null;
  }
  return errors;
}

export const thrower = (error: unknown) => (): never => {
  throw error;
};

/** Asserts both the class and the whole message of what a bad argument throws. */
export function expectRefusal(call: () => unknown, Kind: ErrorConstructor, message: string) {
  expect(call).toThrow(Kind);
  expect(call).toThrow(new Kind(message));
}
