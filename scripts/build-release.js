// Lerna runs this after it has set the version, which the build writes into the loader.
// It starts from nothing, because tsc leaves the output of deleted files in dist, and the
// build cache would bring that back.
import {execSync} from 'node:child_process';
import {rmSync} from 'node:fs';
import {join} from 'node:path';
import {listPackages, ROOT} from './packages.js';

for (const {folder} of listPackages()) rmSync(join(folder, 'dist'), {recursive: true, force: true});
execSync('turbo run build --force --output-logs=errors-only', {cwd: ROOT, stdio: 'inherit'});
