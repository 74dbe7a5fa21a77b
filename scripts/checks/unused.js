// Unused files, exports and dependencies, and undeclared ones.
import {spawnSync} from 'node:child_process';
import {readdirSync, readFileSync} from 'node:fs';
import {join} from 'node:path';
import {pathToFileURL} from 'node:url';
import {listPackages} from '../packages.js';

export async function checkUnused(root) {
  const knip = join(root, 'node_modules/knip/bin/knip.js');
  const args = [knip, '--no-progress', '--no-config-hints'];
  const {status, stdout, stderr} = spawnSync(process.execPath, args, {cwd: root, encoding: 'utf8'});
  return [...(status === 0 ? [] : [`${stdout}${stderr}`.trim()]), ...(await checkInternals(root))];
}

/** Knip takes all that an entry exports as used, but an `/internal` one has no users save us. */
export async function checkInternals(root) {
  const packages = listPackages(root);
  const folders = packages.flatMap(({folder}) => [join(folder, 'src'), join(folder, 'test')]);
  const code = [...folders, join(root, 'test')].flatMap(readSources).join('\n');
  const faults = [];
  for (const {folder, manifest} of packages) {
    const entry = manifest.exports['./internal']?.default;
    if (!entry) continue;
    const specifier = `${manifest.name}/internal`;
    const imports = code.matchAll(new RegExp(`{([^{}]*)} from '${specifier}'`, 'g'));
    const used = new Set([...imports].flatMap(([, names]) => names.split(/[\s,]+/)));
    for (const name of Object.keys(await import(pathToFileURL(join(folder, entry))))) {
      if (!used.has(name)) faults.push(`${specifier} exports ${name}, which nothing imports`);
    }
  }
  return faults;
}

function readSources(folder) {
  return readdirSync(folder, {withFileTypes: true}).flatMap(entry => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : readSources(path);
    return /\.[jt]sx?$/.test(path) ? readFileSync(path, 'utf8') : [];
  });
}
