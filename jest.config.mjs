// ts-jest only strips the types. `npm run typecheck` checks them.
const tsconfig = { module: 'CommonJS', rootDir: '.', allowJs: true };

export default {
  roots: ['<rootDir>/src', '<rootDir>/spec', '<rootDir>/marble-tests'],
  testMatch: ['**/*.spec.ts'],
  transform: { '\\.[jt]s$': ['ts-jest', { tsconfig }], '/@angular/.*\\.mjs$': '<rootDir>/spec/angular/toCommonJs.cjs' },
  // ky and Angular ship only as ES modules, which jest cannot require.
  transformIgnorePatterns: ['/node_modules/(?!ky/|@angular/)'],
  moduleNameMapper: {
    '^rxjs-steady$': '<rootDir>/src/index.ts',
    '^rxjs-steady/testing$': '<rootDir>/src/testing/index.ts',
    '^rxjs-steady/angular$': '<rootDir>/src/angular/index.ts',
    '^rxjs-steady/redis$': '<rootDir>/src/redis/index.ts',
    ...(process.env.RXJS === 'oldest' && { '^rxjs(/.*)?$': 'rxjs-oldest$1' }),
  },
  setupFiles: ['<rootDir>/spec/support/shortStacks.ts'],
  // Reading a global is very slow in jest's sandbox, so each module is handed these. No spec may replace one of them.
  sandboxInjectedGlobals: ['Array', 'Infinity', 'Map', 'Math', 'Number', 'Object', 'Set', 'String', 'Symbol'],
  testTimeout: 30_000,
  // Jest would leave a core idle, and many specs only wait for a socket or a process.
  maxWorkers: '100%',
};
