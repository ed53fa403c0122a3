import { Observable, type ObservableInput } from 'rxjs';
import { CompletionDelivery } from './CompletionDelivery';
import type { Limits } from './Settings';
import type { Settled } from './Settled';
import { TaskRun } from './TaskRun';
import type { Project } from './types';

/** `settleEach` in completion order, for the sources that are built on the engine. */
export function settleAsTheyEnd<T, R>(
  name: string,
  inputs: Observable<T>,
  project: Project<T, ObservableInput<R>>,
  limits: Limits,
): Observable<Settled<R, T>> {
  const settings = { ...limits, name, project, asRecords: CompletionDelivery };
  return new Observable((subscriber) => new TaskRun(inputs, subscriber, settings).open());
}
