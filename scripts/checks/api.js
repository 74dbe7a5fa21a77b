// The public API as text, compared with the snapshot in api/.
import {spawnSync} from 'node:child_process';
import {existsSync, readdirSync, readFileSync} from 'node:fs';
import {devNull} from 'node:os';
import {join} from 'node:path';
import {pathToFileURL} from 'node:url';
import {listPackages} from '../packages.js';
import {describeEntries} from './declarations.js';

export async function checkAPI(root) {
  const files = await describeAPI(root);
  const names = new Set([...files.keys(), ...readdirSync(join(root, 'api'))]);
  const faults = [...names].flatMap(name => {
    const path = join(root, 'api', name);
    const saved = existsSync(path) ? readFileSync(path, 'utf8') : undefined;
    if (saved === files.get(name)) return [];
    return `api/${name} differs:\n${diff(saved ? path : devNull, files.get(name) ?? '')}`;
  });
  return faults.length > 0 ? [...faults, 'If this is meant, run `npm run api:update`.'] : [];
}

/** The snapshot's files, by name. */
export async function describeAPI(root) {
  const packages = listPackages(root);
  const entries = packages.flatMap(({name, folder, manifest}) =>
    Object.entries(manifest.exports)
      .filter(([subpath, target]) => subpath !== './internal' && target.types)
      .map(([subpath, {types}]) => ({
        name: `${name}${subpath.slice(1).replaceAll('/', '.')}.txt`,
        file: join(folder, types)
      }))
  );
  const texts = describeEntries(
    entries.map(({file}) => file),
    join(root, 'modules')
  );
  return new Map([
    ...entries.map(({name}, index) => [name, texts[index]]),
    ['entries.txt', packages.map(({manifest}) => describeManifest(manifest)).join('\n')],
    ['commands.txt', await describeCommands(root)]
  ]);
}

function describeManifest({name, exports, bin = {}, peerDependencies = {}, engines = {}}) {
  const lines = [
    ...Object.keys(exports).flatMap(path => (path === './internal' ? [] : `entry ${path}`)),
    ...Object.keys(bin).map(command => `command ${command}`),
    ...Object.entries({...engines, ...peerDependencies}).map(need => `needs ${need.join(' ')}`)
  ];
  return `${[name, ...lines].join('\n  ')}\n`;
}

async function describeCommands(root) {
  const {COMMANDS} = await import(pathToFileURL(join(root, 'modules/cli/dist/commands/index.js')));
  const blocks = [];
  for (const [name, {load}] of COMMANDS) {
    const {operands, options} = (await load()).command;
    const flags = Object.entries(options).map(([flag, {short, value, multiple}]) =>
      [`--${flag}`, short && `-${short}`, value && `<${value}>`, multiple && '(repeats)']
        .filter(Boolean)
        .join(' ')
    );
    blocks.push(`${[['xviz', name, ...operands].join(' '), ...flags.sort()].join('\n  ')}\n`);
  }
  return blocks.sort().join('\n');
}

function diff(path, input) {
  const args = ['diff', '--no-index', '--no-color', '--', path, '-'];
  const {stdout} = spawnSync('git', args, {input, encoding: 'utf8'});
  return stdout.slice(stdout.indexOf('@@')).trimEnd();
}
