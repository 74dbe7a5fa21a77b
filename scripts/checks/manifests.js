// What must agree among the package.json files, and that no tool sees.
import {readFileSync} from 'node:fs';
import {join} from 'node:path';
import {listPackages, readManifest, SCOPE} from '../packages.js';

export function checkManifests(root) {
  const {version} = JSON.parse(readFileSync(join(root, 'lerna.json'), 'utf8'));
  const packages = listPackages(root);
  return [
    ...packages.flatMap(({name, manifest}) =>
      checkVersions(manifest, version).map(fault => `modules/${name}/package.json: ${fault}`)
    ),
    ...checkRoot(readManifest(root), packages).map(fault => `package.json: ${fault}`)
  ];
}

/** The `/internal` entries may change in any release, so only one release's packages fit together. */
function checkVersions(manifest, version) {
  const {dependencies, peerDependencies, devDependencies} = manifest;
  const ours = [dependencies, peerDependencies, devDependencies]
    .flatMap(field => Object.entries(field ?? {}))
    .filter(([name]) => name.startsWith(SCOPE));
  return [['version', manifest.version], ...ours]
    .filter(([, range]) => range !== version)
    .map(([name, range]) => `${name} is ${range}, and must be exactly ${version}`);
}

/** In an install from git npm reads only the root's manifest, which must stand for them all. */
function checkRoot({dependencies = {}, peerDependencies = {}}, packages) {
  const listed = {...dependencies, ...peerDependencies};
  const needed = packages.flatMap(({name, manifest}) => [
    [manifest.name, `file:modules/${name}`, name],
    ...Object.entries(manifest.dependencies ?? {})
      .filter(([dependency]) => !dependency.startsWith(SCOPE))
      .map(entry => [...entry, name])
  ]);
  return [
    ...needed
      .filter(([name, range]) => listed[name] !== range)
      .map(([name, range, user]) => `must list "${name}": "${range}", for modules/${user}`),
    ...Object.keys(listed)
      .filter(name => !needed.some(([other]) => other === name))
      .map(name => `lists ${name}, which no package depends on`)
  ];
}
