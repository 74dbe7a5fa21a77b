// Checks the built packages: every check below, or those named. docs/releasing.md describes them.
import {checkAPI} from './checks/api.js';
import {checkImports} from './checks/imports.js';
import {checkManifests} from './checks/manifests.js';
import {checkTarballs} from './checks/tarballs.js';
import {checkUnused} from './checks/unused.js';
import {ROOT} from './packages.js';

/** Each takes the repository's root, and resolves to a list of faults. */
const CHECKS = {
  imports: checkImports,
  manifests: checkManifests,
  api: checkAPI,
  tarballs: checkTarballs,
  unused: checkUnused
};

const all = Object.keys(CHECKS);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = wanted.find(name => !all.includes(name));
if (unknown) {
  console.error(`No check is called "${unknown}". There are: ${all.join(', ')}`);
  process.exit(1);
}

for (const name of wanted) {
  const faults = await CHECKS[name](ROOT);
  console.log(`${name}: ${faults.length > 0 ? 'FAILED' : 'ok'}`);
  for (const fault of faults) console.log(fault.replace(/^/gm, '  '));
  if (faults.length > 0) process.exitCode = 1;
}
