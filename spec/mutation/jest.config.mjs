import { fileURLToPath } from 'node:url';
import base from '../../jest.config.mjs';

export default {
  ...base,
  rootDir: '../..',
  testMatch: ['<rootDir>/spec/mutation/suite.ts'],
  testEnvironment: fileURLToPath(new URL('BailingEnvironment.cjs', import.meta.url)),
};
