// Installs the dependencies when they are missing or older than the lock file, so that
// `npm start` and `npm test` work straight after a clone or a pull.
import {spawnSync} from 'node:child_process';
import {statSync} from 'node:fs';

const root = new URL('..', import.meta.url);
const modified = path => statSync(new URL(path, root), {throwIfNoEntry: false})?.mtimeMs ?? 0;

const installed = modified('node_modules/.package-lock.json');
// npm writes the two files moments apart, in either order.
const SLACK_MS = 5000;

if (installed + SLACK_MS < modified('package-lock.json')) {
  const command = `npm ${installed ? 'install' : 'ci'} --ignore-scripts --include=dev`;
  process.exit(spawnSync(command, {cwd: root, shell: true, stdio: 'inherit'}).status ?? 1);
}
