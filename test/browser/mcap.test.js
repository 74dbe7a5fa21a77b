import {writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {MCAPSource} from '@xviz-loaders/mcap';
import {build} from 'esbuild';
import {countTo, readAll, toMCAP, useFolder} from '../../modules/mcap/test/support/logs.js';
import {launchChromium} from '../support/chromium.js';
import {serveStatic} from '../support/static-server.js';

const CODECS = ['none', 'lz4', 'zstd'];
const folder = useFolder();
let bundle;
let server;
let browser;
let page;

beforeAll(async () => {
  bundle = await build({
    entryPoints: [fileURLToPath(new URL('mcap-page.js', import.meta.url))],
    bundle: true,
    splitting: true,
    format: 'esm',
    outdir: folder
  });
  writeFileSync(
    join(folder, 'index.html'),
    '<input type="file"><script type="module" src="mcap-page.js"></script>'
  );
  for (const compression of CODECS) {
    writeFileSync(join(folder, `${compression}.mcap`), await toMCAP(countTo(3000), {compression}));
  }
  server = await serveStatic({'/': folder});
  browser = await launchChromium();
});
beforeEach(async () => {
  server.requests.length = 0;
  page = await browser.newPage();
  await page.goto(server.url);
});
afterEach(() => page.close());
afterAll(() => Promise.all([browser?.close(), server?.close()]));

const seek = url => page.evaluate(at => readAll(new MCAPSource(at), {start: 900, end: 901}), url);

test('bundles with no warning', () => {
  expect(bundle.warnings).toEqual([]);
});

test.each(CODECS)(
  'seeks and loads by a relative URL, with only the codec it needs (%s)',
  async codec => {
    expect(await seek(`${codec}.mcap`)).toEqual({times: [900, 901], codes: []});
    const codecs = server.requests.flatMap(({url}) => /^\/(lz4|zstd)-.*js$/.exec(url)?.[1] ?? []);
    expect(codecs).toEqual(codec === 'none' ? [] : [codec]);
    const count = async url => (await load(url, XVIZMCAPLoader)).timeslices.length;
    expect(await page.evaluate(count, `${codec}.mcap`)).toBe(3000);
  }
);

test.each(CODECS)('writes a file that Node reads (%s)', async codec => {
  const write = async ([compression, messages]) => {
    const parts = [];
    const writer = new XVIZMCAPWriter(new WritableStream({write: part => parts.push(...part)}), {
      compression
    });
    for (const message of messages) await writer.write(message);
    await writer.close();
    return parts;
  };
  const bytes = Uint8Array.from(await page.evaluate(write, [codec, countTo(3)]));
  expect(await readAll(new MCAPSource(new Blob([bytes])))).toMatchObject({
    times: [0, 1, 2],
    codes: []
  });
});

test('seeks on another origin that allows nothing but the origin', async () => {
  const other = await serveStatic({'/': folder}, (_, response) => {
    response.setHeader('access-control-allow-origin', '*');
  });
  try {
    expect(await seek(`${other.url}/none.mcap`)).toEqual({times: [900, 901], codes: []});
  } finally {
    await other.close();
  }
});

test('reads a picked File, and detects that it changed', async () => {
  const path = join(folder, 'picked.mcap');
  writeFileSync(path, await toMCAP(countTo(3000)));
  await page.setInputFiles('input', path);
  const readFirst = () => {
    globalThis.source = new MCAPSource(document.querySelector('input').files);
    return readAll(source, {end: 0});
  };
  expect((await page.evaluate(readFirst)).times).toEqual([0]);
  writeFileSync(path, await toMCAP(countTo(2000)));
  expect(await page.evaluate(() => readAll(source).catch(error => error.code))).toBe(
    'file-changed'
  );
});
