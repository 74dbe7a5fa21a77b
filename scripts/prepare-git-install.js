// For `npm install git+…`, npm makes a temporary clone, installs it, and packs its root.
// This builds that clone. In any other checkout it does nothing.
import {execSync} from 'node:child_process';
import {writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {listPackages, ROOT} from './packages.js';

// npm sets this only for the install inside such a clone.
if (process.env._PACOTE_NO_PREPARE_) {
  execSync('turbo run build --output-logs=errors-only', {cwd: ROOT, stdio: 'inherit'});

  // The app gets the packages as links, and `npm update` installs a link's devDependencies.
  for (const {folder, manifest} of listPackages()) {
    const {devDependencies, scripts, ...rest} = manifest;
    writeFileSync(join(folder, 'package.json'), `${JSON.stringify(rest, null, 2)}\n`);
  }
}
