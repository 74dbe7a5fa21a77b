// The published packages, for the scripts and tests that go over all of them.
import {execFileSync} from 'node:child_process';
import {readdirSync, readFileSync} from 'node:fs';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const SCOPE = '@xviz-loaders/';

export const readManifest = folder =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

/** `{name, folder, manifest}` for each, where `name` is the folder's: the npm name without scope. */
export function listPackages(root = ROOT) {
  return readdirSync(join(root, 'modules'), {withFileTypes: true})
    .filter(entry => entry.isDirectory())
    .map(({name}) => {
      const folder = join(root, 'modules', name);
      return {name, folder, manifest: readManifest(folder)};
    });
}

/** Packs the packages as they are built, and returns each tarball's path by its package's name. */
export function packAll(destination) {
  const args = ['pack', '--workspace=modules', '--json', `--pack-destination=${destination}`];
  const packed = JSON.parse(execFileSync('npm', args, {cwd: ROOT, maxBuffer: Infinity}));
  return Object.fromEntries(
    Object.values(packed).map(({name, filename}) => [name, join(destination, filename)])
  );
}
