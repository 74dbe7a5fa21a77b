const shared = {
  testEnvironment: '<rootDir>/test/support/environment.js',
  extensionsToTreatAsEsm: ['.ts'],
  transform: {'\\.ts$': ['@swc/jest', {jsc: {target: 'es2022'}}]},
  // Node tests run the source of every package, so an edit needs no build.
  moduleNameMapper: {
    '^@xviz-loaders/([a-z-]+)$': '<rootDir>/modules/$1/src/index.ts',
    '^@xviz-loaders/([a-z-]+)/([a-z-]+)$': '<rootDir>/modules/$1/src/$2.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts']
  }
};

export default {
  testTimeout: 120_000,
  projects: [
    {
      ...shared,
      displayName: 'node',
      testMatch: ['<rootDir>/{modules/*/test,test}/**/*.test.js'],
      testPathIgnorePatterns: ['/node_modules/', '<rootDir>/test/(browser|packages)/']
    },
    {...shared, displayName: 'browser', testMatch: ['<rootDir>/test/browser/**/*.test.js']},
    {displayName: 'packages', transform: {}, testMatch: ['<rootDir>/test/packages/*.test.js']}
  ]
};
