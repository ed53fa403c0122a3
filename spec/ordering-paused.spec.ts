// A source that is pulled shows its end only when it is asked for one more input.
import { BehaviorSubject, of, Subject } from 'rxjs';
import { failFastOrdered, fromInputs, fromPages, orderedMerge, settleEach } from 'rxjs-steady';
import { observe, settle } from './support/observe';

/** Each makes a source of what an iterable gives. The pages end with two that are empty. */
const SOURCES = [
  ['a generator', (inputs) => fromInputs(inputs)],
  [
    'an async generator',
    (inputs) =>
      fromInputs(
        (async function* () {
          for (const input of inputs) yield input;
        })(),
      ),
  ],
  [
    'pages',
    (inputs) => {
      let empty = 0;
      return fromPages(async (page = 0) => {
        const { done, value } = inputs.next();
        return { items: done ? [] : [value], next: done && empty++ ? null : page + 1 };
      });
    },
  ],
] as const;

/** Pauses during the first task, and lets that task end. */
async function pauseOver(source, operator = orderedMerge, onSuppressed?) {
  const [concurrency, first] = [new BehaviorSubject(1), new Subject()];
  const project = jest.fn((input, index) => (index ? of(input) : first));
  const seen = observe(source.pipe(operator(project, { concurrency, onSuppressed })));
  await settle();
  concurrency.next(0);
  first.next('a');
  first.complete();
  await settle();
  return { seen, concurrency, project };
}

describe.each(SOURCES)('a pause over %s', (_, sourceOf) => {
  it.each([orderedMerge, failFastOrdered, settleEach])('lets %p complete after the last task', async (operator) => {
    const { seen, concurrency } = await pauseOver(sourceOf(['a'].values()), operator);
    expect([seen.values.length, seen.completed, concurrency.observed]).toEqual([1, true, false]);
  });

  it('shows a failure that follows the last input', async () => {
    function* inputs() {
      yield 'a';
      throw 'broken';
    }
    expect((await pauseOver(sourceOf(inputs()))).seen).toEqual({ values: ['a'], errors: ['broken'], completed: false });
  });

  it('reads one input ahead, and keeps it until the pause ends', async () => {
    const inputs = [...'abcd'].values();
    const next = jest.spyOn(inputs, 'next');
    const { seen, concurrency, project } = await pauseOver(sourceOf(inputs));
    concurrency.next(0);
    await settle();
    expect([next.mock.calls.length, project.mock.calls.length, seen.completed]).toEqual([2, 1, false]);
    concurrency.next(1);
    await settle();
    expect(seen).toEqual({ values: [...'abcd'], errors: [], completed: true });
  });

  it('reads nothing if no task has started yet', async () => {
    const inputs = ['a'].values();
    observe(sourceOf(inputs).pipe(orderedMerge((input) => of(input), { concurrency: of(0) })));
    await settle();
    expect([...inputs]).toEqual(['a']);
  });
});

describe('the input that a pause read ahead', () => {
  it('is reported if it rejects and never starts, and its generator is closed', async () => {
    const [onSuppressed, onClose] = [jest.fn(), jest.fn()];
    function* inputs() {
      try {
        yield 'a';
        yield Promise.reject('held');
      } finally {
        onClose();
      }
    }
    (await pauseOver(fromInputs(inputs()), orderedMerge, onSuppressed)).seen.unsubscribe();
    await settle();
    expect([onSuppressed.mock.calls, onClose.mock.calls.length]).toEqual([[['held', 1]], 1]);
  });

  it('starts at once if reading it ended the pause', () => {
    const concurrency = new BehaviorSubject(1);
    function* inputs() {
      yield 'a';
      concurrency.next(1);
      yield 'b';
    }
    const result = fromInputs(inputs()).pipe(orderedMerge((input) => of(input), { concurrency }));
    expect(observe(result, () => concurrency.next(0))).toEqual({ values: ['a', 'b'], errors: [], completed: true });
  });
});

it('reads no input ahead during a pause while a task still runs', () => {
  const concurrency = new BehaviorSubject(1);
  let pulled = 0;
  function* inputs() {
    for (;;) yield pulled++;
  }
  const seen = observe(fromInputs(inputs()).pipe(orderedMerge(() => new Subject(), { concurrency })));
  concurrency.next(0);
  seen.unsubscribe();
  expect(pulled).toBe(1);
});
