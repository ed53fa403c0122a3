import { QueueOverflowError } from '../../../errors/QueueOverflowError';
import { Queue } from '../../../util/Queue';
import { createSubscriber } from '../../../util/subscribers';
import { Brake } from '../reading/Brake';
import type { Slowable } from '../reading/Slowable';
import { NONE, type Feed, type FeedHost } from './Feed';

/** Queues the inputs of an observable that emits whether or not a slot is free. It slows another ordering operator. */
export function pushFeed<T>(host: FeedHost<T>, source: Slowable<T>, maxQueued: number): Feed<T> {
  const queue = new Queue<T>();
  const brake = new Brake(maxQueued);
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
      if (brake.press(queue.size) && queue.size - maxQueued > host.freeSlots()) {
        host.fail(new QueueOverflowError(maxQueued), index);
      }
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
    open: () => brake.subscribe(source, subscriber),
    // It is called twice for each input, so a source that cannot be slowed goes without.
    prepare: source.steadyRun && (() => brake.release(queue.size)),
    take: () => (queue.size ? queue.shift() : NONE),
    isSpent: () => hasEnded && !queue.size,
    close: () => {
      for (let index = received - queue.size; queue.size; index++) host.drop(queue.shift(), index);
      subscriber.unsubscribe();
    },
  };
}
