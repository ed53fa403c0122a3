import { ModernFakeTimers } from '@jest/fake-timers';
import { expect } from 'expect';
import * as circus from 'jest-circus';
import { ModuleMocker } from 'jest-mock';

const MOCKING = ['fn', 'mocked', 'spyOn', 'replaceProperty', 'clearAllMocks', 'resetAllMocks', 'restoreAllMocks'];
const TIMING = Object.getOwnPropertyNames(ModernFakeTimers.prototype);

const bound = (target, names) => Object.fromEntries(names.map((name) => [name, target[name].bind(target)]));

/** Sets the globals that jest gives a spec, but for the mocking of modules. It gives a function that cleans up. */
export function installJestGlobals() {
  const mocker = new ModuleMocker(globalThis);
  // There is no sandbox, and Node itself needs the real `nextTick`, and its `Response` the real `queueMicrotask`.
  const config = { rootDir: '.', fakeTimers: { doNotFake: ['nextTick', 'queueMicrotask'] } };
  const timers = new ModernFakeTimers({ global: globalThis, config });
  const jest = { ...bound(mocker, MOCKING), ...bound(timers, TIMING), setTimeout: () => {} };
  // A bundle has one copy of the source, so a spec that asks for a second gets the same.
  jest.isolateModulesAsync = (work) => work();
  const { describe, it, test, beforeAll, beforeEach, afterEach, afterAll } = circus;
  Object.assign(globalThis, { jest, expect, describe, it, test, beforeAll, beforeEach, afterEach, afterAll });
  return () => {
    mocker.restoreAllMocks();
    timers.useRealTimers();
  };
}
