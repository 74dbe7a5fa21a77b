// Runs jest with ES modules on, over the tests below the current folder or the paths given.
// `--browser` runs the Chromium tests in place of the Node ones.
import {spawnSync} from 'node:child_process';
import {fileURLToPath} from 'node:url';

const fromRoot = path => fileURLToPath(new URL(`../${path}`, import.meta.url));
const args = process.argv.slice(2).filter(arg => arg !== '--browser');
const project = process.argv.includes('--browser') ? 'browser' : 'node';
const hasPaths = args.length > 0 && !args[0].startsWith('-');

const {status} = spawnSync(
  process.execPath,
  [
    '--experimental-vm-modules',
    '--disable-warning=ExperimentalWarning',
    fromRoot('node_modules/jest/bin/jest.js'),
    ...(hasPaths ? [] : [`${process.cwd()}/`]),
    ...args,
    `--config=${fromRoot('jest.config.js')}`,
    `--selectProjects=${project}`,
    '--runInBand'
  ],
  {stdio: 'inherit'}
);
process.exit(status ?? 1);
