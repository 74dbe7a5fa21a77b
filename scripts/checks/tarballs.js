// publint and are-the-types-wrong, on what npm would upload.
import {mkdtempSync, readFileSync, rmSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {checkPackage, createPackageFromTarballData} from '@arethetypeswrong/core';
import {filterProblems} from '@arethetypeswrong/core/problems';
import {publint} from 'publint';
import {formatMessage} from 'publint/utils';
import {packAll} from '../packages.js';

/** The packages are ES modules only, as in the `esm-only` profile of are-the-types-wrong. */
const RESOLUTIONS = ['node16-esm', 'bundler'];
/** A script to serve, which nobody imports. */
const UNTYPED_ENTRIES = ['./xviz-worker.js'];

export async function checkTarballs() {
  const folder = mkdtempSync(join(tmpdir(), 'xviz-tarballs-'));
  try {
    const faults = [];
    for (const [name, tarball] of Object.entries(packAll(folder))) {
      faults.push(...(await checkTarball(tarball)).map(fault => `${name}: ${fault}`));
    }
    return faults;
  } finally {
    rmSync(folder, {recursive: true});
  }
}

export async function checkTarball(path) {
  const bytes = new Uint8Array(readFileSync(path));
  const {messages, pkg} = await publint({pack: {tarball: bytes.slice().buffer}, level: 'warning'});
  return [
    ...messages.map(message => formatMessage(message, pkg, {color: false})),
    ...(await checkTypes(bytes, pkg))
  ];
}

async function checkTypes(bytes, manifest) {
  const options = {excludeEntrypoints: UNTYPED_ENTRIES};
  const analysis = await checkPackage(createPackageFromTarballData(bytes), options);
  // The viewer is static files, with nothing to import.
  if (!analysis.types) return manifest.exports['.'] ? ['has no types'] : [];
  const problems = RESOLUTIONS.flatMap(resolutionKind =>
    filterProblems(analysis, {resolutionKind})
  );
  return [...new Set(problems)].map(({trace, ...problem}) => JSON.stringify(problem));
}
