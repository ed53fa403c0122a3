import { isObservable, Observable, type ObservableInput, type OperatorFunction, type Subscriber } from 'rxjs';
import { checkOptions, refuse } from '../../util/check';
import { readLimits, type Mode, type Settings } from './Settings';
import type { SlowableRun } from './reading/Slowable';
import { startTask } from './startTask';
import { TaskRun } from './TaskRun';
import type { Project, SettleOptions, Task } from './types';

type Options = SettleOptions | number | undefined;
type AnyProject = Project<unknown, ObservableInput<unknown>>;

/** The arguments of an ordering operator, in either call form. */
export type OrderingArguments = [projectOrOptions?: AnyProject | Options, options?: Options];

/** Checks the arguments of an ordering operator, and gives the operator. */
export function createOperator(
  name: string,
  [first, second]: OrderingArguments,
  chooseMode: (options: SettleOptions) => Mode,
): OperatorFunction<unknown, unknown> {
  const inputsAreTasks = typeof first !== 'function';
  if (inputsAreTasks && second !== undefined) refuse(name, 'project', 'a function', first);
  const given = inputsAreTasks ? first : second;
  if (isObservable(given)) refuse(name, 'options', 'a number or { concurrency }', given);
  const options = typeof given === 'number' || given === undefined ? { concurrency: given } : given;

  checkOptions(name, options);

  const settings: Settings<unknown, unknown> = {
    ...readLimits(name, options),
    ...chooseMode(options),
    name,
    project: inputsAreTasks ? (task, _, context) => startTask(name, task as Task, context) : first,
    inputsAreTasks,
  };
  return (source) => {
    const steadyRun = (subscriber: Subscriber<unknown>): SlowableRun => new TaskRun(source, subscriber, settings);
    return Object.assign(new Observable((subscriber) => steadyRun(subscriber).open()), { steadyRun });
  };
}
