import { from, type Observable } from 'rxjs';
import { QueueOverflowError } from '../../../errors/QueueOverflowError';
import { Queue } from '../../../util/Queue';
import { createSubscriber } from '../../../util/subscribers';
import { NONE, type Feed, type FeedHost } from './Feed';

/** Queues the inputs of an ordinary observable, which emits whether or not a slot is free. */
export function pushFeed<T>(host: FeedHost<T>, source: Observable<T>, maxQueued: number): Feed<T> {
  const queue = new Queue<T>();
  let received = 0;
  let hasEnded = false;

  const subscriber = createSubscriber<T>({
    next: (input) => {
      const index = received++;
      host.watch(input, index);
      queue.push(input);
      // Behind an input that is waiting, there is nothing new to start.
      if (queue.size === 1) host.advance();
      // An input that came from inside a callback starts when that returns, so it is not waiting if it has a slot.
      const excess = queue.size - maxQueued;
      if (excess > 0 && excess > host.freeSlots()) host.fail(new QueueOverflowError(maxQueued), index);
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
    take: () => (queue.size ? queue.shift() : NONE),
    isSpent: () => hasEnded && !queue.size,
    close: () => {
      for (let index = received - queue.size; queue.size; index++) host.drop(queue.shift(), index);
      subscriber.unsubscribe();
    },
  };
}
