// Runs jest with ES modules on, over the tests below the current folder or the paths given.
// `--browser` runs the Chromium tests in place of the Node ones, and `--packages` those of the
// packed packages.
import {spawnSync} from 'node:child_process';
import {fileURLToPath} from 'node:url';

const fromRoot = path => fileURLToPath(new URL(`../${path}`, import.meta.url));
const project = ['browser', 'packages'].find(name => process.argv.includes(`--${name}`)) ?? 'node';
const args = process.argv.slice(2).filter(arg => arg !== `--${project}`);
// Those tests spend their time in installs and builds, which wait on the network and the disk.
const pace = project === 'packages' ? ['--maxWorkers=2', '--testTimeout=1800000'] : ['--runInBand'];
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
    ...pace
  ],
  {stdio: 'inherit'}
);
process.exit(status ?? 1);
