import { from, type Observable } from 'rxjs';
import { QueueOverflowError } from '../../errors/QueueOverflowError';
import { createSubscriber } from '../../util/subscribers';
import { NONE, type Feed, type FeedHost, type None } from './Feed';

/** Queues the inputs of an ordinary observable, which emits whether or not a slot is free. */
export function pushFeed<T>(host: FeedHost<T>, source: Observable<T>, maxQueued: number): Feed<T> {
  let queue: (T | None)[] = [];
  /** Where in the queue the next input stands. `shift` would move all the others for each one. */
  let front = 0;
  let received = 0;
  let hasEnded = false;

  const queued = (): number => queue.length - front;

  const take = (): T | None => {
    if (!queued()) return NONE;
    if (queued() === 1) return queue.pop() as T; // The usual case, in which the queue need not grow.
    const input = queue[front] as T;
    queue[front++] = NONE;
    if (front > 1024 + queued()) {
      queue = queue.slice(front);
      front = 0;
    }
    return input;
  };

  const subscriber = createSubscriber<T>({
    next: (input) => {
      const index = received++;
      host.watch(input, index);
      queue.push(input);
      host.advance();
      // An input that came from inside a callback starts when that returns, so it is not waiting if it has a slot.
      if (queued() > maxQueued + host.freeSlots()) host.fail(new QueueOverflowError(maxQueued), index);
    },
    error: (error) => {
      hasEnded = true;
      host.failSource(error, received);
    },
    complete: () => {
      hasEnded = true;
      host.advance();
    },
  });

  return {
    // `from` ties a source of another RxJS, such as version 6, to this subscriber.
    open: () => from(source).subscribe(subscriber),
    take,
    isSpent: () => hasEnded && !queued(),
    close: () => {
      for (let index = received - queued(); index < received; index++) host.drop(take() as T, index);
      subscriber.unsubscribe();
    },
  };
}
