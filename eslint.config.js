const js = require('@eslint/js');
const globals = require('globals');
const typescript = require('typescript-eslint');
const layers = require('./tools/layers');

module.exports = typescript.config(
  { ignores: ['dist*', 'out', 'coverage'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    ignores: ['spec/**', 'examples/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    plugins: { layers },
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      'layers/order': 'error',
      'layers/no-circle': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Enum values are kept in typed arrays, which read back as plain numbers.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
      '@typescript-eslint/no-unsafe-enum-assignment': 'off',
    },
  },
  {
    files: ['viewer/**'],
    languageOptions: { globals: globals.browser },
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^(?!\\./)', allowTypeImports: true, message: 'The viewer runs in a browser.' }] },
      ],
    },
  },
  { files: ['examples/**/*.ts'], extends: [typescript.configs.recommended] },
  { files: ['spec/**/*.ts'], extends: [typescript.configs.recommended], languageOptions: { globals: globals.jest } },
  {
    files: ['*.ts', '{host,adapters,support,backplane,netlist,base}/**'],
    rules: { 'no-console': 'error', 'no-restricted-properties': ['error', { object: 'process', property: 'exit' }] },
  },
  {
    files: ['{cli,host,adapters,support,backplane,netlist,base}/**/*.ts'],
    ignores: ['base/package-files.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['__dirname', '__filename'].map((name) => ({ name, message: 'Use base/package-files.ts.' })),
      ],
    },
  },
);
