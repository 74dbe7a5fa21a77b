import {existsSync, readdirSync, readFileSync} from 'node:fs';
import {join, resolve} from 'node:path';

const DECODERS = `The Draco and Basis Universal decoders in decoders/ are by Google and by Binomial LLC.
Both are under the Apache License 2.0, whose text is in decoders/BASIS-LICENSE.`;

/** The licence of every library in a bundle, from esbuild's list of its inputs. */
export function listLicenses(inputs, workingFolder) {
  const folders = inputs.flatMap(input => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
  const notices = [...new Set(folders)]
    .map(folder => resolve(workingFolder, folder))
    .filter(folder => existsSync(join(folder, 'package.json')))
    .map(describe);
  return `${[DECODERS, ...new Set(notices.sort())].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}

function describe(folder) {
  const read = file => readFileSync(join(folder, file), 'utf8').trim();
  const {name, version, license} = JSON.parse(read('package.json'));
  const texts = readdirSync(folder, {withFileTypes: true})
    .filter(entry => entry.isFile() && /^(licen[cs]e|notice)/i.test(entry.name))
    .map(entry => read(entry.name));
  return [`${name} ${version}${license ? ` (${license})` : ''}`, ...texts].join('\n\n');
}
