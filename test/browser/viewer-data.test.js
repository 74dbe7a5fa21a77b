// The viewer on the public logs, and in front of tiles.
import {rmSync} from 'node:fs';
import {dataPath, describeWithData, hasData} from '../support/test-data.js';
import {makeDDS, makeTexturedLayer, readPackage, serveLayers} from './i3s-service.js';
import {ORIGIN, writeLogs} from './viewer-logs.js';
import {eventually, findColor, getStatus, press, setUpViewer, whenDrawn} from './viewer-support.js';
import {writeTileset} from './viewer-tileset.js';

const logs = writeLogs();
const layers = {
  paving: makeTexturedLayer([ORIGIN.longitude, ORIGIN.latitude, -1], 'dds', makeDDS()),
  ...(hasData && {city: readPackage(dataPath('i3s/DA12_subset.slpk'))})
};
const viewer = setUpViewer(
  () => ({'/logs/': logs, '/data/': dataPath()}),
  serveLayers(layers, 'secret')
);
afterAll(() => rmSync(logs, {recursive: true}));

const SMALL = {viewport: {width: 640, height: 400}};
/** How much of the scene is brighter than the empty ground and its grid. */
async function getCover(page) {
  const [dark, all] = [await findColor(page, [0, 0, 0], 45), await findColor(page, [0, 0, 0], 255)];
  return 1 - dark.count / all.count;
}

test('a backdrop is added, refused in words, and removed', async () => {
  const page = await viewer.open(
    {log: '/logs/yard/', t: 102, tiles: '/paving/SceneServer/layers/0'},
    SMALL
  );
  expect(await page.getByRole('alert').innerText()).toContain(
    'The backdrop cannot be shown: the server answered 499: Token Required'
  );
  expect(await getCover(page)).toBeLessThan(0.05);

  await press(page, 'Change');
  await page
    .getByLabel('I3S layer or 3D Tiles tileset')
    .fill('/paving/SceneServer/layers/0?token=secret');
  await page.keyboard.press('Enter');
  await eventually(async () => (await getCover(page)) > 0.4, true);
  await eventually(
    () => new URL(page.url()).searchParams.get('tiles'),
    '/paving/SceneServer/layers/0?token=secret'
  );

  await press(page, 'Backdrop');
  await press(page, 'Remove the backdrop');
  await eventually(async () => (await getCover(page)) < 0.05, true);
});

test('a 3D Tiles tileset is drawn', async () => {
  writeTileset(logs, ORIGIN);
  const page = await viewer.open({log: '/logs/yard/', t: 102, tiles: '/logs/tileset.json'}, SMALL);
  await eventually(async () => (await findColor(page, [200, 0, 200], 90)).count > 5000, true);
});

describeWithData('public data', () => {
  test.each([
    ['kitti-0005', ['Camera', 'Metrics', 'Planning', 'Perception', 'Signals'], 2],
    ['kitti-0005-legacy', ['Camera', 'Metrics', 'Signals'], 4],
    ['nuscenes', ['Camera'], 6],
    ['python-circle', [], 0]
  ])('%s is drawn, with its panels, and steps', async (name, panels, cameras) => {
    const page = await viewer.open(
      {log: `/data/xviz/${name}/`, t: 0},
      {viewport: {width: 800, height: 400}}
    );
    await eventually(async () => (await getCover(page)) > 0.01, true);
    expect(await page.locator('.panel h2').allTextContents()).toEqual(panels);
    await eventually(
      () => page.locator('.camera[data-stale=false] canvas[width]').count(),
      cameras
    );

    const before = await getCover(page);
    await page.keyboard.press('ArrowRight');
    await eventually(async () => (await getCover(page)) !== before, true);
  });

  test('missing frames are told of', async () => {
    const page = await viewer.open({log: '/data/xviz/kitti-0005-legacy/', t: 0}, {webgl: false});
    await page.getByRole('button', {name: /notices?$/}).click();
    await page
      .getByText(/-frame: the frame is missing/)
      .first()
      .waitFor();
  });

  test('the simulated drive gets the buildings of an I3S layer', async () => {
    const page = await viewer.open({t: 0}, SMALL);
    await whenDrawn(page);
    await press(page, 'Show streams');
    for (const name of ['/lidar/points', 'All of /map', 'All of /objects', 'All of /vehicle'])
      await page.getByRole('checkbox', {name}).uncheck();
    await eventually(() => getStatus(page), 'Ready');
    await eventually(async () => (await getCover(page)) < 0.03, true);

    await press(page, 'Backdrop');
    await page
      .getByLabel('I3S layer or 3D Tiles tileset')
      .fill('/city/SceneServer/layers/0?token=secret');
    await page.keyboard.press('Enter');
    await eventually(async () => (await getCover(page)) > 0.2, true);
  });
});
