import { Heap } from '../../util/Heap';
import { LinkedList, type Linked } from '../../util/LinkedList';

/** Where a call stands among others. */
export interface Rank {
  readonly priority: number;
  /** Counts arrivals. A call that is sent again keeps its ticket, and so goes before newer ones. */
  readonly ticket: number;
}

/** A call's place in a queue. */
export interface Place<C> extends Rank, Linked<Place<C>> {
  /** Absent once it has left. */
  call: C | undefined;
  readonly isInLine: boolean;
}

export function isBefore(a: Rank, b: Rank): boolean {
  return a.priority === b.priority ? a.ticket < b.ticket : a.priority > b.priority;
}

/**
 * Waiting calls, by priority and then by ticket. Most calls arrive in that order, and join a plain line. The others go
 * on a heap, where one that leaves is only marked. So any call leaves in constant time.
 */
export class CallQueue<C extends Rank> {
  size = 0;
  readonly #line = new LinkedList<Place<C>>();
  readonly #heap = new Heap<Place<C>>(isBefore);

  get head(): C | undefined {
    const heap = this.#heap;
    while (heap.first && !heap.first.call) heap.dropFirst();
    const { head } = this.#line;
    return (heap.first && (!head || isBefore(heap.first, head)) ? heap.first : head)?.call;
  }

  /** Whether a call would be the head if it joined. */
  wouldLead(call: Rank): boolean {
    return !this.size || isBefore(call, this.head!);
  }

  /** All the calls, in no order. */
  toArray(): C[] {
    const places = [...this.#heap.items];
    for (let place = this.#line.head; place; place = place.next) places.push(place);
    return places.flatMap(({ call }) => call ?? []);
  }

  add(call: C): Place<C> {
    const { priority, ticket } = call;
    const { tail } = this.#line;
    const isInLine = !tail || isBefore(tail, call);
    const place: Place<C> = { call, priority, ticket, isInLine, previous: undefined, next: undefined };
    if (isInLine) this.#line.push(place);
    else this.#heap.push(place);
    this.size++;
    return place;
  }

  remove(place: Place<C>): void {
    place.call = undefined;
    this.size--;
    if (place.isInLine) this.#line.remove(place);
    if (this.#heap.size > 2 * this.size) this.#heap.keepOnly(({ call }) => !!call);
  }
}
