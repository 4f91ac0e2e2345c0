import { availableParallelism } from 'node:os';

const common = {
  testEnvironment: 'node',
  transform: {
    '\\.(tsx?|m?js)$': [
      '@swc/jest',
      { jsc: { target: 'es2022', parser: { syntax: 'typescript' } }, module: { type: 'commonjs' } },
    ],
  },
  // These packages ship as ES modules only.
  transformIgnorePatterns: [
    '/node_modules/(?!(p-limit|yocto-queue|@noble|fontkit|linebreak|brotli|dfa|restructure|unicode-properties|unicode-trie)/)',
  ],
};

/** Only `make test-all` runs the long walks, which would take CI past its quarter of an hour. */
const scenarios = ['<rootDir>/test/**/*.test.ts', ...(process.env.LONG_TESTS ? [] : ['!**/*.long.test.ts'])];

export default {
  testTimeout: 240_000,
  // A scenario spends much of its time waiting for its fleet.
  maxWorkers: Math.min(availableParallelism() + 1, 6),
  projects: [
    { ...common, displayName: 'unit', testMatch: ['<rootDir>/(services|shared|infra|bench)/**/*.test.ts'] },
    {
      ...common,
      displayName: 'scenario',
      testMatch: scenarios,
      globalSetup: '<rootDir>/test/support/global-setup.ts',
      globalTeardown: '<rootDir>/test/support/global-teardown.ts',
    },
  ],
};
