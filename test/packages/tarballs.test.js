import {readFileSync} from 'node:fs';
import {join} from 'node:path';
import {listPackages, packAll, readManifest} from '../../scripts/packages.js';
import {launchChromium} from '../support/chromium.js';
import {serveStatic} from '../support/static-server.js';
import {EXPECTED_LINES, serveDrive} from './drive.js';
import {watchPage} from './page.js';
import {
  getBin,
  getTarballs,
  makeFolder,
  makeProject,
  readExample,
  run,
  runCode,
  start,
  writeFiles
} from './support.js';

// Exact, so that a tool's new release cannot fail an unrelated change.
const TOOLS = [
  'esbuild@0.28.2',
  'typescript@6.0.3',
  'vite@8.4.4',
  'webpack@5.114.1',
  'webpack-cli@7.3.3'
];
const WARNING = /warn|error|deprecat|externalized|\(!\)/i;
const html = script => `<!doctype html><script type="module" src="${script}"></script>`;

let tarballs;
let tools;
let drive;
let browser;

beforeAll(async () => {
  tarballs = packAll(await makeFolder());
  // In a project of their own, so that an app has nothing but what our packages bring.
  tools = await makeProject(['--ignore-scripts', ...TOOLS]);
  drive = await serveDrive();
  browser = await launchChromium();
});
afterAll(() => Promise.all([drive?.close(), browser?.close()]));

/** Each bundles src/index.js with no configuration file, and serves the page. */
const BUNDLERS = {
  async 'Vite in development'(app) {
    const vite = start(app, [getBin(tools, 'vite'), '--host=127.0.0.1', '--port=0']);
    const url = await vite.waitFor(/http:\/\/127\.0\.0\.1:\d+\//);
    return {url, getOutput: vite.getOutput, close: vite.stop};
  },
  Vite: app => build(app, 'vite', 'build', '--outDir=out'),
  webpack: app => build(app, 'webpack', '--mode=production', '--output-path=out'),
  esbuild: app =>
    build(app, 'esbuild', 'main=src/index.js', '--bundle', '--format=esm', '--outdir=out')
};

async function build(app, tool, ...args) {
  const output = await run(app, [getBin(tools, tool), ...args]);
  if (tool !== 'vite') await writeFiles(app, {'out/index.html': html('main.js')});
  return {...(await serveStatic({'/': join(app, 'out')})), getOutput: () => output};
}

/** Runs `code` in Chromium, and checks that it prints `lines` and that nothing warns. */
async function expectInBrowser(app, bundler, code, lines) {
  await writeFiles(app, {'src/index.js': code, 'index.html': html('/src/index.js')});
  const site = await BUNDLERS[bundler](app);
  try {
    const seen = await watchPage(browser, site.url, lines.length);
    expect(seen).toMatchObject({lines, problems: []});
    expect(site.getOutput()).not.toMatch(WARNING);
    return seen;
  } finally {
    await site.close();
  }
}

async function typeCheck(app, code, ...flags) {
  await writeFiles(app, {'example.ts': code});
  return run(app, [getBin(tools, 'tsc'), '--strict', '--noEmit', ...flags, 'example.ts']);
}

describe.each(['4.4', '4.5'])('the first example, with core %s', minor => {
  let app;
  beforeAll(async () => {
    app = await makeProject([...getTarballs(tarballs, 'xviz'), `@loaders.gl/core@~${minor}.0`]);
    expect(readManifest(join(app, 'node_modules/@loaders.gl/core')).version).toMatch(`${minor}.`);
  });

  async function runInNode(name, code) {
    await writeFiles(app, {[name]: code});
    return (await run(app, ['node', name])).trimEnd().split('\n');
  }

  test('runs in Node as an ES module, and starts a worker', async () => {
    const watch = "process.once('worker', () => console.log('a worker'));";
    const lines = await runInNode('example.mjs', watch + drive.example);
    expect(lines).toEqual(['a worker', ...EXPECTED_LINES]);
  });

  test('runs in Node with require', async () => {
    const body = drive.example.replace(/^import (.+) from (.+);$/gm, 'const $1 = require($2);');
    expect(await runInNode('example.cjs', `(async () => {${body}})();`)).toEqual(EXPECTED_LINES);
  });

  test.each(['nodenext', 'preserve'])('passes strict tsc with module %s', async module => {
    expect(await typeCheck(app, drive.example, '--module', module)).toBe('');
  });

  test('has real types, which refuse a misspelt field', async () => {
    const wrong = drive.example.replace('.positions', '.position');
    await expect(typeCheck(app, wrong, '--skipLibCheck')).rejects.toThrow(
      "Property 'position' does not exist"
    );
  });

  test.each(Object.keys(BUNDLERS))('decodes in workers under %s', async bundler => {
    const {workerReplies} = await expectInBrowser(app, bundler, drive.example, EXPECTED_LINES);
    expect(workerReplies).toBeGreaterThanOrEqual(3);
  });
});

describe('all packages, beside deck.gl', () => {
  let app;
  beforeAll(async () => {
    const peers = ['@deck.gl/core', '@deck.gl/geo-layers', '@loaders.gl/core'];
    app = await makeProject([...Object.values(tarballs), ...peers]);
  });

  const entries = listPackages().flatMap(({manifest: {name, exports}}) =>
    Object.keys(exports).flatMap(path => (exports[path].types ? name + path.slice(1) : []))
  );

  test('every entry loads in Node, by import and by require', async () => {
    expect(entries).toContain('@xviz-loaders/layers/tiles');
    const imports = entries.map(name => `import '${name}';`).join('');
    expect(await runCode(app, imports)).toBe('');
    const requires = entries.map(name => `require('${name}');`).join('');
    expect(await run(app, ['node', '--input-type=commonjs', '--eval', requires])).toBe('');
  });

  test('the player follows a live session, under Vite', async () => {
    await writeFiles(app, {
      'server.js': readFileSync(new URL('live-server.js', import.meta.url), 'utf8')
    });
    const url = await start(app, ['node', 'server.js']).waitFor(/ws:\/\/\S+/);
    const code = readFileSync(new URL('live-page.js', import.meta.url), 'utf8');
    await expectInBrowser(app, 'Vite', code.replace('ws://localhost:8081', url), ['cone 5,1,0']);
  });
});

test('layers installs beside deck.gl with a plain npm install, and its example builds', async () => {
  const ours = getTarballs(tarballs, 'layers', 'demo');
  const app = await makeProject([...ours, '@deck.gl/core', '@loaders.gl/core']);
  // Fails on a missing or conflicting peer.
  await run(app, ['npm', 'ls', '--all']);

  expect(await typeCheck(app, await readExample('layers.md'), '--skipLibCheck')).toBe('');
  const bundle = ['example.ts', '--bundle', '--outdir=out', '--log-level=warning'];
  expect(await run(app, [getBin(tools, 'esbuild'), ...bundle])).toBe('');
});
