// Keeps the packages in layers, so that an app carries only what lies under the one it uses.
import {readdirSync, readFileSync} from 'node:fs';
import {dirname, join, relative, resolve, sep} from 'node:path';
import ts from 'typescript';
import {listPackages, SCOPE} from '../packages.js';

/** A package may use only those before it. */
const ORDER = [
  'xviz',
  'stream-buffer',
  'builder',
  'kitti',
  'demo',
  'mcap',
  'live-source',
  'server',
  'player',
  'layers',
  'viewer',
  'cli'
];
/** What we replace, and so use only to test and measure against. */
const OLD_PACKAGE = /^(@xviz\/|@streetscape\.gl\/|streetscape\.gl(\/|$))/;

export function checkImports(root) {
  const packages = listPackages(root);
  return packages.flatMap(({name, folder, manifest}) => {
    if (!ORDER.includes(name)) return `modules/${name} has no place in scripts/checks/imports.js`;
    const declared = Object.keys({...manifest.dependencies, ...manifest.peerDependencies});
    const uses = [
      ...declared.map(specifier => ({file: join(folder, 'package.json'), specifier})),
      ...findImports(folder)
    ];
    return uses.flatMap(({file, specifier}) => {
      const fault = specifier.startsWith('.')
        ? checkPath(resolve(dirname(file), specifier), folder)
        : checkName(specifier, name);
      return fault ? `${relative(root, file)}: ${specifier} ${fault}` : [];
    });
  });
}

/** Static, dynamic and type imports alike. */
function findImports(folder) {
  return readdirSync(folder)
    .filter(name => name === 'src' || name === 'bin')
    .flatMap(name => readdirSync(join(folder, name), {recursive: true}).map(path => [name, path]))
    .map(parts => join(folder, ...parts))
    .filter(file => /\.[cm]?[jt]sx?$/.test(file))
    .flatMap(file => {
      const {importedFiles} = ts.preProcessFile(readFileSync(file, 'utf8'), true, true);
      return importedFiles.map(({fileName}) => ({file, specifier: fileName}));
    });
}

const checkPath = (path, folder) => !path.startsWith(folder + sep) && 'is outside the package';

function checkName(specifier, user) {
  if (OLD_PACKAGE.test(specifier)) return 'is only for tests and benchmarks';
  if (!specifier.startsWith(SCOPE)) return false;
  const usable = ORDER.slice(0, ORDER.indexOf(user));
  return !usable.includes(specifier.split('/')[1]) && `does not come before ${user}`;
}
