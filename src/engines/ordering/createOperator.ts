import { isObservable, Observable, type ObservableInput, type OperatorFunction } from 'rxjs';
import { checkCount, checkOptionalFunction, checkOptions, refuse } from '../../util/check';
import { runTasks, type Mode, type Settings } from './runTasks';
import type { Project, SettleOptions, Task, TaskContext } from './types';

type Options = SettleOptions | number | undefined;
type AnyProject = Project<unknown, ObservableInput<unknown>>;

/** The arguments of an ordering operator, in either call form. */
export type OrderingArguments = [projectOrOptions?: AnyProject | Options, options?: Options];

/** Checks the arguments of an ordering operator, and gives the operator. */
export function createOperator(
  name: string,
  [first, second]: OrderingArguments,
  chooseMode: (options: SettleOptions) => Mode<unknown, unknown>,
): OperatorFunction<unknown, unknown> {
  const inputsAreTasks = typeof first !== 'function';
  if (inputsAreTasks && second !== undefined) refuse(name, 'project', 'a function', first);
  const given = inputsAreTasks ? first : second;
  if (isObservable(given)) refuse(name, 'options', 'a number or { concurrency }', given);
  const options = typeof given === 'number' || given === undefined ? { concurrency: given } : given;

  checkOptions(name, options);
  const { concurrency = 64, maxAhead, maxQueued = 1_000_000, onSuppressed }: SettleOptions = options;
  if (!isObservable(concurrency)) checkCount(name, 'concurrency', concurrency, 1);
  if (maxAhead !== undefined) checkCount(name, 'maxAhead', maxAhead, 1);
  checkCount(name, 'maxQueued', maxQueued, 0);
  checkOptionalFunction(name, 'onSuppressed', onSuppressed);

  const mode = chooseMode(options);
  const settings: Settings<unknown, unknown> = {
    name,
    project: inputsAreTasks ? (task, _, context) => startTask(name, task as Task, context) : first,
    inputsAreTasks,
    concurrency,
    maxAhead,
    maxQueued,
    onSuppressed,
  };
  return (source) => new Observable((subscriber) => runTasks(source, subscriber, settings, mode));
}

/** The `project` of the task form. */
export function startTask(name: string, task: Task, context: TaskContext): ObservableInput<unknown> {
  if (typeof task === 'function') return task(context);
  // RxJS would take a URL for a list of letters.
  if (typeof task !== 'object') refuse(name, 'a task', 'a promise, observable or function', task);
  return task;
}
