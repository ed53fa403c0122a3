import { noop } from 'rxjs';
import { refuse } from './check';
import { isThenable } from './promises';
import { reportUnhandled } from './subscribers';

/** Gives back a callback's answer. A promise would be taken for "yes", and so is refused. */
export function answerOf<T>(fn: string, option: string, answer: T): T {
  if (!isThenable(answer)) return answer;
  answer.then(noop, noop);
  refuse(fn, option, 'a function that answers at once, and not with a promise', answer);
}

/** Takes the result of a callback that only listens. If it is `async`, its failure is no unhandled rejection. */
export function ignoreResult(result: unknown): void {
  if (isThenable(result)) result.then(noop, reportUnhandled);
}
