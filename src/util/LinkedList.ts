export interface Linked<N> {
  previous: N | undefined;
  next: N | undefined;
}

/** A first-in, first-out list from which any node can leave in constant time. The nodes carry the links. */
export class LinkedList<N extends Linked<N>> {
  head: N | undefined;
  tail: N | undefined;

  push(node: N): void {
    const tail = this.tail;
    if (tail) tail.next = node;
    else this.head = node;
    node.previous = tail;
    this.tail = node;
  }

  /** The node must be in this list. */
  remove(node: N): void {
    const { previous, next } = node;
    if (previous) previous.next = next;
    else this.head = next;
    if (next) next.previous = previous;
    else this.tail = previous;
    node.previous = node.next = undefined;
  }
}
