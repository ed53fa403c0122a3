import { TestEnvironment } from 'jest-environment-node';

/** Skips the rest of a file after its first failure. Jest's own `bail` stops only between files. */
export default class BailingEnvironment extends TestEnvironment {
  #hasFailed = false;

  handleTestEvent({ name, test }) {
    if (name === 'test_done' && test.errors.length) this.#hasFailed = true;
    if (name === 'test_start' && this.#hasFailed) test.mode = 'skip';
  }
}
