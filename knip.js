import {readManifest} from './scripts/packages.js';

const TESTS = 'test/**/*.test.js';
/** Part of jest, which gives it to ES modules in place of a global. */
const JEST_GLOBALS = '@jest/globals';
/** Installed apart from the workspace, by test/streetscape/peer.js. */
const STREETSCAPE = ['react', 'react-dom', 'streetscape.gl', '@streetscape.gl/core'];

export default {
  // A signature's types are exported with it, whether or not a caller names them.
  ignoreExportsUsedInFile: {interface: true, type: true},
  // A function may have the name that @xviz/parser gave it as well as its own.
  exclude: ['duplicates'],
  ignoreDependencies: [JEST_GLOBALS],
  workspaces: {
    '.': {
      entry: ['scripts/*.js'],
      ignoreDependencies: [
        // For installs from git. The manifest check holds these to what the packages use.
        ...Object.keys(readManifest(import.meta.dirname).dependencies),
        // Run by path, or by hand.
        'jest',
        'lerna'
      ]
    },
    'modules/*': {entry: [TESTS]},
    'modules/xviz': {entry: [TESTS, 'src/workers/xviz-worker.ts']},
    'modules/viewer': {entry: [TESTS, 'src/main.tsx', 'src/sources/demo-worker.ts']},
    // It serves the viewer's files, and imports nothing from it.
    'modules/cli': {entry: [TESTS], ignoreDependencies: ['@xviz-loaders/viewer']},
    test: {
      // Pages are bundled, and servers and runs are spawned, by path.
      entry: [
        '**/*.test.js',
        '**/*-{page,run,server}.js',
        'bench/*.bench.js',
        'browser/layers-stage.js',
        'streetscape/*.{js,cjs}'
      ],
      // Turbo builds the packages listed here before it runs the tests, some of which spawn them.
      ignoreDependencies: [/^@xviz-loaders\//, ...STREETSCAPE]
    },
    website: {ignoreDependencies: ['typedoc-plugin-markdown']}
  }
};
