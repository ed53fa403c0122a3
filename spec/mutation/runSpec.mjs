import { AsyncLocalStorage } from 'node:async_hooks';
import { inspect } from 'node:util';
import { Script } from 'node:vm';
import * as circus from 'jest-circus';
import { loadSpec } from './bundle.mjs';
import { installJestGlobals } from './jestGlobals.mjs';

/** What the instrumented source reads and writes. */
export const stryker = (globalThis.__stryker__ ??= {});

const now = performance.now.bind(performance);
const { setImmediate } = globalThis;
/** The outcome that an uncaught error belongs to. What an earlier mutant left running cannot fail a later one. */
const owner = new AsyncLocalStorage();
const blameOwner = (error) => owner.getStore() && fail(owner.getStore(), error);

function fail(outcome, error) {
  outcome.failure ??= { index: outcome.index, message: String(error?.message ?? inspect(error)).slice(0, 300) };
}

const callWork = new Script('__stryker__.work()');

/** Calls `work`, and breaks in if it loops. That skips `finally` blocks, so the process is of no use afterwards. */
function callWithin(timeout, outcome, work) {
  stryker.work = work;
  try {
    return callWork.runInThisContext({ timeout, displayErrors: false });
  } catch (error) {
    if (error?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') outcome.wasInterrupted = true;
    throw error;
  }
}

const testsIn = (block) => block.children.flatMap((child) => (child.type === 'test' ? child : testsIn(child)));
const nameOf = ({ parent, name }) => (parent.parent ? `${nameOf(parent)} ${name}` : name);

/**
 * Whether a test only looks at what a `beforeAll` of its group has worked out, such as a run of the gauntlet. That work
 * would be done again for each mutant, and its time and coverage belong to no test.
 */
const sharesWork = ({ parent }) =>
  !!parent.parent && (parent.hooks.some(({ type }) => type === 'beforeAll') || sharesWork(parent));

function prune(block, isKept) {
  block.children = block.children.filter((child) => (child.type === 'test' ? isKept(child) : prune(child, isKept)));
  return block.children.length > 0;
}

/**
 * Runs tests of one spec, each known by its index in the file. Coverage is filed under that index, or under `'shared'`
 * for what runs outside any test.
 *
 * @param limitsOf - Gives a test's `{ timeout, hitLimit }`, or nothing to leave it out.
 * @param bail - Whether to stop at the first failure.
 */
export async function runSpec(file, limitsOf, bail) {
  const outcome = { tests: [], index: undefined, failure: undefined, wasInterrupted: false };
  const cleanUp = installJestGlobals();
  const enter = (id, hitLimit = 1_000_000) => Object.assign(stryker, { currentTestId: id, hitCount: 0, hitLimit });
  let tests;
  let startedAt;

  function follow({ name, test }) {
    if (name === 'test_start') {
      if (bail && outcome.failure) return void (test.mode = 'skip');
      outcome.index = tests.indexOf(test);
      const { timeout, hitLimit } = limitsOf(outcome.index);
      const { fn } = test;
      if (fn?.length === 0) test.fn = () => callWithin(timeout, outcome, fn);
      test.timeout = timeout;
      enter(String(outcome.index), hitLimit);
      startedAt = now();
    } else if (name === 'test_done') {
      if (test.errors.length) fail(outcome, [test.errors[0]].flat()[0]);
      const { index, failure } = outcome;
      outcome.tests.push({ index, name: nameOf(test), ms: now() - startedAt, failure });
      if (!bail) outcome.failure = undefined;
      enter('shared');
    }
  }

  for (const event of ['uncaughtException', 'unhandledRejection'])
    process.removeAllListeners(event).on(event, blameOwner);
  circus.resetState();
  circus.addEventHandler(follow);
  enter('shared');
  try {
    await owner.run(outcome, async () => {
      callWithin(30_000, outcome, () => loadSpec(file));
      const { rootDescribeBlock, unhandledErrors } = circus.getState();
      tests = testsIn(rootDescribeBlock);
      prune(rootDescribeBlock, (test) => !sharesWork(test) && limitsOf(tests.indexOf(test)));
      await circus.run();
      if (unhandledErrors.length) fail(outcome, unhandledErrors[0]);
    });
  } catch (error) {
    fail(outcome, error);
  }
  circus.removeEventHandler(follow);
  cleanUp();
  // Angular stays loaded, and refuses to be set up twice.
  if (file.startsWith('spec/angular/')) (await import('@angular/core/testing')).TestBed.resetTestEnvironment();
  // A rejection is found to be unhandled only after this turn.
  await new Promise(setImmediate);
  return outcome;
}
