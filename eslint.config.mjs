import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Keeps imports pointing one way: operators and sources, then policies, then core and errors. */
const layer = (files, forbidden) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: ['rxjs/internal/*', 'node:*', ...forbidden] }] },
});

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
  layer(['src/**'], []),
  layer(['src/policies/**'], ['**/operators/*', '**/sources/*']),
  layer(['src/core/**', 'src/errors/**'], ['**/operators/*', '**/sources/*', '**/policies/*']),
);
