import { defer, lastValueFrom, NEVER, of, takeUntil, fromEvent, toArray } from 'rxjs';
import { failFastOrdered, fromInputs } from 'rxjs-steady';
import { loadExample } from '../support/loadExample';
import { runProgram } from './runProgram';

// Most of these libraries are ES modules, so the tests of each section are in a program of their own.
it.each(['batches', 'retries', 'limits'])('docs/migrating.md is right about %s', (section) => {
  const { status, stdout, stderr } = runProgram(`migrating/${section}.mjs`, { flags: ['--test-reporter=tap'] });
  expect(status === 0 ? 'passed' : stdout + stderr).toBe('passed');
  expect(stdout).toMatch(/^# pass [1-9]/m);
});

describe('abortOn of docs/migrating.md', () => {
  const { abortOn } = loadExample('migrating');
  const batch = (tasks, stop) => lastValueFrom(fromInputs(tasks).pipe(failFastOrdered(), stop, toArray()));

  it('rejects with the reason, where a bare takeUntil gives a partial success', async () => {
    const controller = new AbortController();
    const bare = batch([of(1), NEVER], takeUntil(fromEvent(controller.signal, 'abort')));
    const advised = batch([of(1), NEVER], abortOn(controller.signal));
    controller.abort('left');
    await expect(advised).rejects.toBe('left');
    await expect(bare).resolves.toEqual([1]);
  });

  it('starts nothing if the signal is aborted already', async () => {
    const task = jest.fn();
    await expect(batch([defer(task)], abortOn(AbortSignal.abort('left')))).rejects.toBe('left');
    expect(task).not.toHaveBeenCalled();
  });

  it('lets a batch end', async () => {
    await expect(batch([of(1)], abortOn(new AbortController().signal))).resolves.toEqual([1]);
  });
});
