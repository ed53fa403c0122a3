import base from '../../jest.config.mjs';

export default {
  ...base,
  rootDir: '../..',
  testMatch: ['<rootDir>/spec/mutation/suite.ts'],
  testEnvironment: '<rootDir>/spec/mutation/BailingEnvironment.mjs',
};
