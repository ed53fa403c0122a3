// The properties run for nearly every mutant, so they get few cases each.
process.env.PROPERTY_RUNS ??= '30';

export default {
  mutate: ['src/**/*.ts'],
  plugins: ['./spec/mutation/plugin.mjs'],
  testRunner: 'resident-jest',
  ignorers: ['tuning-constants'],
  ignorePatterns: ['examples/angular', 'dist', '.tmp'],
  disableTypeChecks: false,
  reporters: ['survivors', 'progress-append-only', 'html', 'json'],
  thresholds: { high: 98, low: 95, break: 95 },
  concurrency: 2,
  // The runner times each test itself. Stryker's own limits would take a busy machine for a mutant that hangs.
  timeoutMS: 60_000,
  dryRunTimeoutMinutes: 20,
  // Some mutants fill the heap. They should die of it soon.
  testRunnerNodeArgs: ['--max-old-space-size=1500'],
};
