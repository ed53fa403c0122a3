import { fileURLToPath } from 'node:url';
import base from '../../jest.config.mjs';

// The properties run for nearly every mutant, so they get few cases each.
process.env.PROPERTY_RUNS ??= '30';

export default {
  ...base,
  rootDir: '../..',
  testMatch: ['<rootDir>/spec/mutation/suite.ts'],
  testEnvironment: fileURLToPath(new URL('BailingEnvironment.cjs', import.meta.url)),
};
