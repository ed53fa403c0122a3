import type { ObservableInput } from 'rxjs';
import { refuse } from '../../util/check';
import type { Task, TaskContext } from './types';

/** The `project` of the task form. */
export function startTask<R>(name: string, task: Task<R>, context: TaskContext): ObservableInput<R> {
  if (typeof task === 'function') return task(context);
  // RxJS would take a URL for a list of letters.
  if (typeof task !== 'object') refuse(name, 'a task', 'a promise, observable or function', task);
  return task;
}
