#!/usr/bin/env node
// Copies the Draco and texture decoders out of the loaders.gl packages that an app has installed,
// into a folder that it serves: the `decoderUrl` of a BackdropLayer.
import {copyFileSync, existsSync, mkdirSync} from 'node:fs';
import {createRequire} from 'node:module';
import {basename, join, resolve} from 'node:path';

const FILES = {
  '@loaders.gl/draco': ['draco-worker.js', 'libs/draco_wasm_wrapper.js', 'libs/draco_decoder.wasm'],
  '@loaders.gl/textures': [
    'basis-worker.js',
    'compressed-texture-worker.js',
    'libs/basis_encoder.js',
    'libs/basis_encoder.wasm',
    'libs/basis_transcoder.js',
    'libs/basis_transcoder.wasm'
  ]
};

/** Those who pass the decoders on must pass these on too. Not every release has them. */
const NOTICES = ['libs/BASIS-LICENSE', 'libs/BASIS-NOTICE'];

/** By folder, since these packages export neither their package.json nor all of these files. */
function findPackage(name, from) {
  const folders = createRequire(join(from, 'package.json')).resolve.paths(name) ?? [];
  return folders.map(folder => join(folder, name)).find(existsSync);
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

const [target, ...others] = process.argv.slice(2);
if (!target || target.startsWith('-') || others.length > 0)
  fail('Usage: xviz-copy-decoders FOLDER');

// The copies that the tile loader itself uses, where there are several.
const loader = ['@loaders.gl/i3s', '@loaders.gl/3d-tiles']
  .map(name => findPackage(name, process.cwd()))
  .find(Boolean);
for (const [name, files] of Object.entries(FILES)) {
  const folder = findPackage(name, loader ?? process.cwd());
  if (!folder) fail(`${name} is not installed here. It comes with @loaders.gl/i3s.`);
  mkdirSync(target, {recursive: true});
  const notices = NOTICES.filter(file => existsSync(join(folder, 'dist', file)));
  for (const file of [...files, ...notices]) {
    copyFileSync(join(folder, 'dist', file), join(target, basename(file)));
  }
}
console.log(`Copied the decoders to ${resolve(target)}`);
