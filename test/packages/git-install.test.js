import {join} from 'node:path';
import {pathToFileURL} from 'node:url';
import {readManifest} from '../../scripts/packages.js';
import {launchChromium} from '../support/chromium.js';
import {EXPECTED_LINES, serveDrive} from './drive.js';
import {getBin, makeProject, makeRepository, run, runCode, start} from './support.js';

let app;
let drive;

beforeAll(async () => {
  drive = await serveDrive();
  app = await makeProject([`git+${pathToFileURL(await makeRepository())}`]);
});
afterAll(() => drive?.close());

test('the first example runs as it is written', async () => {
  expect((await runCode(app, drive.example)).trimEnd().split('\n')).toEqual(EXPECTED_LINES);
});

test('the xviz command writes a log and reads it back', async () => {
  await run(app, [getBin(app, 'xviz'), 'convert', drive.folder, 'drive.mcap']);
  expect(await run(app, [getBin(app, 'xviz'), 'info', 'drive.mcap'])).toContain('/lidar/points');
});

test('xviz view serves a viewer that opens the log', async () => {
  const view = start(app, [getBin(app, 'xviz'), 'view', drive.folder, '--no-open', '--port=0']);
  const url = await view.waitFor(/http:\S+(?=\n)/);
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const errors = [];
    page.on('pageerror', error => errors.push(error.message));
    await page.goto(url);
    await page.getByText('lidar').first().waitFor({state: 'attached', timeout: 120_000});
    expect([await page.title(), errors]).toEqual([expect.stringContaining('XVIZ'), []]);
  } finally {
    await browser.close();
  }
});

test('the packages ask for none of their development tools', () => {
  const layers = readManifest(join(app, 'node_modules/@xviz-loaders/layers'));
  expect([layers.name, layers.devDependencies]).toEqual(['@xviz-loaders/layers', undefined]);
});
