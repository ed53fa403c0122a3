export default {
  mutate: ['src/**/*.ts'],
  testRunner: 'jest',
  jest: { configFile: 'spec/mutation/jest.config.mjs', enableFindRelatedTests: false },
  ignorePatterns: ['examples', 'bench', 'dist', '.tmp'],
  reporters: ['clear-text', 'progress-append-only', 'html', 'json'],
  clearTextReporter: { reportTests: false, logTests: false },
  thresholds: { high: 98, low: 95, break: 95 },
  concurrency: 2,
  // Some mutants fill the heap. They should die of it soon.
  testRunnerNodeArgs: ['--max-old-space-size=1500'],
  timeoutMS: 6000,
};
