const { join } = require('node:path');

// One cache for all specs, kept between runs. Building Verilator's own library takes half a minute on an idle core and
// blocks the thread, so a spec that has to do it again on a busy machine looks hung, and no test timeout can end it.
process.env.TUTTI_CACHE ??= join(__dirname, 'node_modules/.cache/tutti');

module.exports = {
  roots: ['<rootDir>/spec'],
  testMatch: ['**/*.spec.ts'],
  // By default one core is left idle, which on a small machine is half of them.
  maxWorkers: '100%',
  testTimeout: 60_000,
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022', transform: { useDefineForClassFields: false } } }],
  },
};
