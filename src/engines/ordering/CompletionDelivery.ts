import { LinkedList } from '../../util/LinkedList';
import { RecordDelivery } from './RecordDelivery';
import type { StartedTask } from './StartedTask';

/** Delivers records in completion order: a task joins the line only when it has ended. */
export class CompletionDelivery<T, R> extends RecordDelivery<T, R> {
  readonly #running = new LinkedList<StartedTask<T, R>>();

  override add(task: StartedTask<T, R>): void {
    this.#running.push(task);
  }

  override settle(task: StartedTask<T, R>): void {
    super.settle(task);
    this.#running.remove(task);
    super.add(task);
  }

  override remove(): StartedTask<T, R> | undefined {
    const ended = super.remove();
    if (ended) return ended;
    const { head } = this.#running;
    if (head) this.#running.remove(head);
    return head;
  }
}
