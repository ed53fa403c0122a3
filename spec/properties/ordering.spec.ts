import fc from 'fast-check';
import {
  concatMap,
  concatWith,
  EMPTY,
  from,
  isObservable,
  map,
  materialize,
  of,
  throwError,
  timer,
  ignoreElements,
  VirtualTimeScheduler,
} from 'rxjs';
import { failFastOrdered, fromInputs, orderedMerge, settleEach } from 'rxjs-steady';
import { observe } from '../support/observe';
import { between, check, listOf, optional, record, weighted } from './check';
import { invariants } from './ordering/invariants';
import { orderingModel } from './ordering/model';
import { MODES, scenarios } from './ordering/scenarios';
import { World } from './ordering/World';

function library(mode, source, project, options) {
  const operator = { orderedMerge, failFastOrdered }[mode] ?? settleEach;
  if (mode === 'settleEach by completion') options = { ...options, order: 'completion' };
  return (isObservable(source) ? source : fromInputs(source)).pipe(
    project ? operator(project, options) : operator(options),
  );
}

/** The log as lines. Within a step, starts and notifications keep their order; that of the clean-up is left open. */
function story({ log, contexts }: World) {
  const line = ({ step, type, index, value }) => `${step}: ${type} ${index ?? ''} ${JSON.stringify(value) ?? ''}`;
  const lines = (...types) => log.filter(({ type }) => types.includes(type)).map(line);
  return {
    main: lines('pull', 'start', 'next', 'error', 'complete'),
    cleanUp: lines('teardown', 'abort', 'suppressed', 'released').sort(),
    aborted: [...contexts].filter(([, { signal }]) => signal.aborted).map(([index]) => index),
  };
}

describe.each(MODES)('%s', (mode) => {
  it('does what the model does, also when the subscriber acts from inside a notification', () =>
    check(
      fc.asyncProperty(scenarios(mode, ['next']), async (scenario) => {
        const actual = await new World(scenario).play(library);
        const expected = await new World(scenario).play(orderingModel);
        expect(story(actual)).toEqual(story(expected));
      }),
    ));

  it('keeps its limits, cleans up and loses no failure, whichever callback acts on it', () =>
    check(
      fc.asyncProperty(scenarios(mode, ['next', 'start', 'tearingDown', 'abort', 'suppressed']), async (scenario) => {
        const world = await new World(scenario).play(library);
        for (const invariant of invariants) invariant(scenario, world);
      }),
    ));
});

describe('orderedMerge over cold observables', () => {
  // A gap of `undefined` is no wait at all, not even a turn of the scheduler.
  const gap = optional(between(0, 20));
  const task = record({ arrival: gap, values: listOf(gap, 3), last: gap, end: weighted({ complete: 9, fail: 1 }) });
  const options = record({ concurrency: optional(between(1, 5)), maxAhead: optional(between(1, 5)) });

  function notificationsOf(tasks, operator) {
    const scheduler = new VirtualTimeScheduler();
    const wait = (ms) => (ms === undefined ? of(0) : timer(ms, scheduler));
    const spaced = (gaps) => from(gaps).pipe(concatMap((ms, i) => wait(ms).pipe(map(() => i))));
    const project = (i) =>
      spaced(tasks[i].values).pipe(
        map((n) => `${i}.${n}`),
        concatWith(wait(tasks[i].last).pipe(ignoreElements()), tasks[i].end === 'fail' ? throwError(() => i) : EMPTY),
      );
    const times: number[] = [];
    const result = spaced(tasks.map(({ arrival }) => arrival)).pipe(operator(project), materialize());
    const { values } = observe(result, () => times.push(scheduler.now()));
    scheduler.flush();
    return { values, times };
  }

  it('gives the notifications of concatMap, and none of them later', () =>
    check(
      fc.property(listOf(task, 10), options, (tasks, options) => {
        const serial = notificationsOf(tasks, concatMap);
        const merged = notificationsOf(tasks, (project) => orderedMerge(project, options));
        expect(merged.values).toEqual(serial.values);
        expect(merged.times.filter((time, i) => time > serial.times[i])).toEqual([]);
        if (options.concurrency === 1) expect(merged.times).toEqual(serial.times);
      }),
    ));
});
