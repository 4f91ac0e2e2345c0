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

export default {
  testTimeout: 120_000,
  projects: [
    { ...common, displayName: 'unit', testMatch: ['<rootDir>/(services|shared|infra|bench)/**/*.test.ts'] },
    {
      ...common,
      displayName: 'scenario',
      testMatch: ['<rootDir>/test/**/*.test.ts'],
      globalSetup: '<rootDir>/test/support/global-setup.ts',
      globalTeardown: '<rootDir>/test/support/global-teardown.ts',
    },
  ],
};
