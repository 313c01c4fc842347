const js = require('@eslint/js');
const globals = require('globals');
const typescript = require('typescript-eslint');

const forbidImports = (files, patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});
const layersUp = (steps, names) => ({
  regex: `^(\\.\\./)${steps}(${names.join('|')})(/|$)`,
  message: 'This import runs against the layers in docs/architecture.md.',
});
const layers = (...names) => layersUp('+', names);
const ADAPTERS = ['gate', 'switch', 'swec', 'ngspice', 'model', 'process', 'icarus', 'verilator', 'ghdl'];

module.exports = typescript.config(
  { ignores: ['dist*', 'out', 'coverage'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    ignores: ['spec/**', 'examples/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Enum values are kept in typed arrays, which read back as plain numbers.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
      '@typescript-eslint/no-unsafe-enum-assignment': 'off',
    },
  },
  { files: ['viewer/**'], languageOptions: { globals: { ...globals.browser, uPlot: 'readonly', dagre: 'readonly' } } },
  { files: ['examples/**/*.ts'], extends: [typescript.configs.recommended] },
  { files: ['spec/**/*.ts'], extends: [typescript.configs.recommended], languageOptions: { globals: globals.jest } },
  {
    files: ['*.ts', '{host,adapters,support,backplane,netlist,base}/**'],
    rules: { 'no-console': 'error', 'no-restricted-properties': ['error', { object: 'process', property: 'exit' }] },
  },
  forbidImports(['netlist/**'], [layers('backplane', 'adapters', 'cli')]),
  forbidImports(['backplane/**'], [layers('adapters', 'cli')]),
  ...ADAPTERS.flatMap((adapter) =>
    [1, 2, 3].map((depth) =>
      forbidImports(
        [`adapters/${adapter}${'/*'.repeat(depth)}`],
        [layers('cli', 'backplane/(?!contract$).*'), layersUp(`{${depth}}`, ADAPTERS)],
      ),
    ),
  ),
);
