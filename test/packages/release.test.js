// Follows docs/releasing.md in a throwaway clone, against a throwaway registry.
import {existsSync, readFileSync} from 'node:fs';
import {join, relative} from 'node:path';
import {listPackages, ROOT, SCOPE} from '../../scripts/packages.js';
import {startRegistry} from './registry.js';
import {
  getBin,
  makeFolder,
  makeProject,
  makeRepository,
  run,
  runCode,
  writeFiles
} from './support.js';

const VERSION = '99.1.0';
const NAMES = listPackages().map(({manifest}) => manifest.name);

let registry;
let origin;
let clone;
let app;

beforeAll(async () => {
  [origin, clone] = [await makeRepository(), await makeFolder()];
  await run(clone, ['git', 'clone', origin, '.']);
  [registry] = await Promise.all([startRegistry(), copyInstall()]);
  await writeFiles(clone, {'modules/xviz/dist/stale.js': ''});

  // Either of these would win over --registry.
  for (const {manifest} of listPackages(clone)) {
    expect(manifest.publishConfig).toEqual({access: 'public'});
  }
  expect(readFileSync(join(clone, '.npmrc'), 'utf8')).not.toMatch(/^\s*(@.+:)?registry\b/m);

  const lerna = (...args) => run(clone, [getBin(clone, 'lerna'), ...args, '--yes'], registry.env);
  await lerna('version', VERSION);
  await lerna('publish', 'from-git', `--registry=${registry.url}`);

  const ourScope = `--@xviz-loaders:registry=${registry.url}`;
  app = await makeProject([ourScope, '--prefer-online', '--legacy-peer-deps', ...NAMES]);
});

/** The same result as `npm ci`, in a fraction of the time. The links to our packages are relative. */
async function copyInstall() {
  for (const folder of [ROOT, ...listPackages().map(({folder}) => folder)]) {
    const installed = join(folder, 'node_modules');
    if (existsSync(installed)) await run(clone, ['cp', '-a', installed, relative(ROOT, installed)]);
  }
}

test('one commit is tagged and pushed, and the clone is left clean', async () => {
  expect(await run(origin, ['git', 'log', '--format=%s', `v${VERSION}`])).toBe(
    `Release v${VERSION}\nStart\n`
  );
  expect(await run(clone, ['git', 'status', '--porcelain'])).toBe('');
});

test('the released commit passes the manifest check, and its lock file is in step', async () => {
  expect(await run(clone, ['node', 'scripts/check-packages.js', 'manifests'])).toBe(
    'manifests: ok\n'
  );
  const {packages} = JSON.parse(await run(origin, ['git', 'show', 'main:package-lock.json']));
  expect(packages['modules/cli']).toMatchObject({
    version: VERSION,
    dependencies: {'@xviz-loaders/xviz': VERSION}
  });
});

test.each(NAMES)('%s is published, built, with its licence and README', async name => {
  const {versions} = await (await fetch(registry.url + name)).json();
  expect(Object.keys(versions)).toEqual([VERSION]);
  const {dependencies = {}, exports} = versions[VERSION];
  const ours = Object.entries(dependencies).filter(([other]) => other.startsWith(SCOPE));
  expect(ours.filter(([, range]) => range !== VERSION)).toEqual([]);

  const folder = join(app, 'node_modules', name);
  const targets = Object.values(exports).flatMap(target => target.default ?? target);
  expect(['README.md', ...targets].filter(file => !existsSync(join(folder, file)))).toEqual([]);
  expect(readFileSync(join(folder, 'LICENSE'))).toEqual(readFileSync(join(ROOT, 'LICENSE')));
});

test('the loader and the command report the new version', async () => {
  const code = "import {XVIZLoader} from '@xviz-loaders/xviz'; console.log(XVIZLoader.version);";
  expect(await runCode(app, code)).toBe(`${VERSION}\n`);
  expect(await run(app, [getBin(app, 'xviz'), '--version'])).toBe(`${VERSION}\n`);
});

test("the viewer's page is in the release, and what an older build left is not", () => {
  const has = path => existsSync(join(app, 'node_modules/@xviz-loaders', path));
  expect([has('viewer/dist/index.html'), has('xviz/dist/stale.js')]).toEqual([true, false]);
});
