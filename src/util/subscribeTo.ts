import type { Observable, Subscriber } from 'rxjs';

/**
 * Subscribes so that the subscriber and the source end together. RxJS 7 takes the subscriber for the subscription.
 * RxJS 6 makes one of its own, which has to be tied to it.
 */
export function subscribeTo<T>(source: Observable<T>, subscriber: Subscriber<T>): void {
  const subscription = source.subscribe(subscriber);
  if (subscription === subscriber) return;
  subscriber.add(subscription);
  subscription.add(() => subscriber.unsubscribe());
}
