import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The folders of src/. Each imports only from those after it. */
const LAYERS = ['fetch', 'operators', 'sources', 'policies', 'engines', 'errors', 'failures', 'util'];
const ENTRY_POINTS = ['**/index', '**/testing/*', '**/angular/*', '**/redis/*', 'rxjs-steady', 'rxjs-steady/*'];

const forbid = (files, patterns) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns: ['rxjs/internal/*', 'node:*', ...patterns] }] },
});
const inFolders = (folders) => folders.map((folder) => `**/${folder}/**`);

export default defineConfig(
  globalIgnores(['**/dist', '**/.angular', '**/.tmp', '.stryker-tmp', 'coverage', 'reports']),
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
    },
  },
  forbid('src/**', ['@angular/*']),
  // It is built on the public API, but for two rules that must not be written twice: what is idempotent, and how to set a timer.
  forbid('src/angular/**', ['../*', '!../util', '../util/*', '!../util/isIdempotent', '!../util/wait']),
  forbid('src/redis/**', ['@angular/*', '../*', '!../util', '../util/*', '!../util/wait']),
  LAYERS.map((folder, depth) =>
    forbid(`src/${folder}/**`, ['@angular/*', ...ENTRY_POINTS, ...inFolders(LAYERS.slice(0, depth))]),
  ),
);
