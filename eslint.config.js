import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import typescript from 'typescript-eslint';

const forbidImports = (files, group, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
});
const features =
  'accounts admin changes chat demo exports files graphql markers overlays positions tags tiles uploads'
    .split(' ')
    .map((folder) => `**/${folder}/*.ts`);
const publicApiOnly = 'The console uses the public API and waymark/client alone.';

export default defineConfig(
  { ignores: ['dist', 'data', '**/generated'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      eqeqeq: ['error', 'smart'],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  forbidImports(['src/platform/**'], features, 'The platform knows no feature.'),
  forbidImports(
    ['src/geo/**'],
    [...features, '**/database/*.ts', 'graphql'],
    'geo knows no database, GraphQL or feature.',
  ),
  { files: ['src/console/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },
  forbidImports(['src/console/*'], ['../*'], publicApiOnly),
  forbidImports(['src/console/*/*'], ['../../*'], publicApiOnly),
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
