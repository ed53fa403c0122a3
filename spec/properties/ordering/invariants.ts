import type { Scenario } from './scenarios';
import type { Event, World } from './World';

// What must hold of any run, judged from its log alone.

const ofType = (log: Event[], ...types: string[]) => log.filter(({ type }) => types.includes(type));
const indexesOf = (log: Event[], type: string) => ofType(log, type).map(({ index }) => index!);
const ascending = (numbers: number[]) => [...numbers].sort((a, b) => a - b);
const settles = ({ mode }: Scenario) => mode.startsWith('settleEach');

function keepsLimits(scenario: Scenario, { log }: World) {
  const running = new Set();
  const ended = new Set();
  let limit = scenario.limit === 'late' ? 0 : scenario.concurrency;
  let records = 0;
  for (const { type, index, value } of log) {
    if (type === 'limit') limit = value as number;
    if (type === 'next') records++;
    if (type === 'ended') ended.add(index);
    // An observable holds its slot until it has been torn down.
    if (type === 'teardown' || (type === 'ended' && scenario.tasks[index!].kind !== 'observable'))
      running.delete(index);
    if (type !== 'start') continue;
    running.add(index);
    const head = scenario.tasks.findIndex((_, i) => !ended.has(i));
    expect(running.size).toBeLessThanOrEqual(limit);
    expect(index! - (settles(scenario) ? records : head)).toBeLessThan(scenario.maxAhead ?? Infinity);
  }
}

function startsEachTaskOnceInOrder(_: Scenario, { log }: World) {
  const started = indexesOf(log, 'start');
  expect(started).toEqual(ascending([...new Set(started)]));
}

function doesNothingAfterTheEnd(_: Scenario, { log }: World) {
  const end = log.findIndex(({ type }) => ['leave', 'error', 'complete'].includes(type));
  expect(ofType(log.slice(end + 1), 'start', 'pull')).toEqual([]);
}

function releasesEverythingOnce({ feed }: Scenario, { log, limitIsObserved }: World) {
  expect(ascending(indexesOf(log, 'teardown'))).toEqual(indexesOf(log, 'subscribed'));
  expect(limitIsObserved).toBe(false);
  const releases = ofType(log, 'released').length;
  if (feed === 'subject' || feed === 'burst') expect(releases).toBe(ofType(log, 'opened').length);
  else if (ofType(log, 'pull').length && !ofType(log, 'sourceEnded').length) expect(releases).toBe(1);
  else expect(releases).toBeLessThanOrEqual(1);
}

function abortsCancelledTasksOnly({ tasks }: Scenario, { log, contexts }: World) {
  const ended = indexesOf(log, 'ended');
  // A promise may settle and be cancelled before anyone can know that it has. The model covers those.
  for (const [index, { signal }] of contexts) {
    if (tasks[index].kind !== 'observable') continue;
    expect({ index, aborted: signal.aborted }).toEqual({ index, aborted: !ended.includes(index) });
  }
}

function accountsForEachFailureOnce(_: Scenario, { log }: World) {
  const isOwn = (error) => /^(failure|source)/.test(error);
  const raised = ofType(log, 'ended', 'sourceEnded').map(({ value }) => value);
  const heard = ofType(log, 'next', 'error', 'suppressed').map(({ value }) => value?.['reason'] ?? value);
  expect(heard.filter(isOwn).sort()).toEqual(raised.filter(isOwn).sort());
  expect(heard).not.toContain('AbortError');
}

function deliversInOrderWithoutGaps(scenario: Scenario, { log }: World) {
  const delivered = ofType(log, 'next').map(({ value }) => (settles(scenario) ? value!['index'] : value));
  if (scenario.mode === 'settleEach by completion') delivered.sort((a, b) => a - b);
  const emitted = ofType(log, 'emitted').sort((a, b) => a.index! - b.index!);
  const all = settles(scenario) ? indexesOf(log, 'input') : emitted.map(({ value }) => value);
  if (ofType(log, 'complete').length) expect(delivered).toEqual(all);
  else if (scenario.mode === 'settleEach by completion') expect(delivered).toEqual([...new Set(delivered)]);
  else expect(delivered).toEqual(all.slice(0, delivered.length));
}

export const invariants = [
  keepsLimits,
  startsEachTaskOnceInOrder,
  doesNothingAfterTheEnd,
  releasesEverythingOnce,
  abortsCancelledTasksOnly,
  accountsForEachFailureOnce,
  deliversInOrderWithoutGaps,
];
