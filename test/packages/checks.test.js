// Each check must fail on the fault that it is there for.
import {join} from 'node:path';
import {describeEntries} from '../../scripts/checks/declarations.js';
import {checkImports} from '../../scripts/checks/imports.js';
import {checkManifests} from '../../scripts/checks/manifests.js';
import {checkTarball} from '../../scripts/checks/tarballs.js';
import {checkInternals} from '../../scripts/checks/unused.js';
import {makeFolder, run} from './support.js';

describe('the import rules', () => {
  const check = async (code, manifest = {}) =>
    checkImports(
      await makeFolder({'modules/mcap/package.json': manifest, 'modules/mcap/src/a.ts': code})
    );

  test('allow earlier packages, their internal entries and other libraries', async () => {
    const code = "import '@xviz-loaders/xviz/internal'; import './b.js'; import '@mcap/core';";
    expect(await check(code)).toEqual([]);
  });

  test.each([
    ["import '@xviz-loaders/player'", '@xviz-loaders/player does not come before mcap'],
    ["import type {A} from '@xviz-loaders/cli'", '@xviz-loaders/cli does not come before mcap'],
    ["await import('@xviz-loaders/server')", '@xviz-loaders/server does not come before mcap'],
    ["export * from '../../xviz/src/a.js'", '../../xviz/src/a.js is outside the package'],
    ["import '@xviz/parser'", '@xviz/parser is only for tests and benchmarks']
  ])('refuse %s', async (code, fault) => {
    expect(await check(code)).toEqual([`modules/mcap/src/a.ts: ${fault}`]);
  });

  test('refuse a dependency on a later package', async () => {
    expect(await check('', {dependencies: {'@xviz-loaders/cli': '1.0.0'}})).toEqual([
      'modules/mcap/package.json: @xviz-loaders/cli does not come before mcap'
    ]);
  });
});

test('the manifest check finds a range, and a root that is out of step', async () => {
  const dependencies = {'@xviz-loaders/xviz': '^1.0.0', ws: '^8.0.0'};
  const root = await makeFolder({
    'lerna.json': {version: '1.0.0'},
    'package.json': {dependencies: {open: '^10.0.0'}},
    'modules/mcap/package.json': {name: '@xviz-loaders/mcap', version: '1.0.0', dependencies}
  });
  expect(checkManifests(root)).toEqual([
    'modules/mcap/package.json: @xviz-loaders/xviz is ^1.0.0, and must be exactly 1.0.0',
    'package.json: must list "@xviz-loaders/mcap": "file:modules/mcap", for modules/mcap',
    'package.json: must list "ws": "^8.0.0", for modules/mcap',
    'package.json: lists open, which no package depends on'
  ]);
});

test('the snapshot has signatures and the types behind them, and nothing else', async () => {
  const modules = await makeFolder({
    'a/index.d.ts': "export {read as load} from './read.js';",
    'a/read.d.ts': `import type {Options} from '../b/internal.js';
      /** A comment. */
      export declare function read(options: Options): number;
      export declare function helper(): void;`,
    'b/internal.d.ts': 'export type Options = {limit?: number}; export type Other = string;'
  });
  const [text] = describeEntries([join(modules, 'a/index.d.ts')], modules);
  expect(text.split('\n').filter(Boolean)).toEqual([
    '// As load:',
    'export function read(options: Options): number;',
    '// Not exported, but part of the types above.',
    'type Options = {',
    '    limit?: number;',
    '};'
  ]);
});

test('the tarball check finds a missing file, and types that do not resolve', async () => {
  const exports = {'.': {types: './index.d.ts', default: './index.js'}, './gone': './gone.js'};
  const folder = await makeFolder({
    'package.json': {name: 'broken', version: '1.0.0', type: 'module', exports},
    'index.js': 'export {};',
    'index.d.ts': "export * from './missing.js';"
  });
  await run(folder, ['npm', 'pack']);
  expect(await checkTarball(join(folder, 'broken-1.0.0.tgz'))).toEqual(
    expect.arrayContaining([
      expect.stringContaining('./gone.js but the file does not exist'),
      expect.stringContaining('InternalResolutionError')
    ])
  );
});

test('an internal export that nothing imports is found', async () => {
  const root = await makeFolder({
    'modules/a/package.json': {name: 'a', exports: {'./internal': {default: './src/internal.mjs'}}},
    'modules/a/src/internal.mjs': 'export const used = 1, spare = 2;',
    'modules/a/test/a.js': '',
    'test/b.js': "import {used} from 'a/internal';"
  });
  expect(await checkInternals(root)).toEqual(['a/internal exports spare, which nothing imports']);
});
