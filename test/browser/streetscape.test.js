import {mkdtempSync, rmSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {DemoSource} from '@xviz-loaders/demo';
import {XVIZServer} from '@xviz-loaders/server';
import {XVIZFileSource, XVIZLogWriter} from '@xviz-loaders/xviz';
import {bundleWithStreetscape, CHROMIUM_ARGS} from '../streetscape/peer.js';
import {launchChromium} from '../support/chromium.js';
import {serveStatic} from '../support/static-server.js';
import {dataPath, describeWithData, hasData} from '../support/test-data.js';

const DEMO_START = 1_700_000_000;
/** Inside the sixth frame of kitti-0005, and after the 0.4 s that streetscape.gl cannot seek to. */
const KITTI_TIME = 1317042272.9;
const KITTI_PANELS = ['Camera', 'Metrics'];

const folder = mkdtempSync(join(tmpdir(), 'xviz-streetscape-'));
const demo = new DemoSource({lidarDensity: 0.02});
const server = new XVIZServer({port: 0});
const problems = [];
let host;
let serverUrl;
let browser;
let page;

async function readDemo(seconds) {
  const messages = [];
  for await (const {message} of demo.read({end: DEMO_START + seconds})) messages.push(message);
  return messages;
}

beforeAll(async () => {
  const entry = fileURLToPath(new URL('../streetscape/app.js', import.meta.url));
  writeFileSync(join(folder, 'app.js'), await bundleWithStreetscape(entry));
  writeFileSync(
    join(folder, 'index.html'),
    '<body style="margin:0"><div id="app"></div><script type="module" src="app.js"></script>'
  );
  const writer = new XVIZLogWriter(join(folder, 'demo'));
  await writer.write({type: 'xviz/metadata', data: await demo.getMetadata()});
  for (const message of await readDemo(3)) await writer.write(message);
  await writer.close();

  server.serve(new XVIZFileSource(join(folder, 'demo')), {name: 'demo'});
  if (hasData) server.serve(new XVIZFileSource(dataPath('xviz/kitti-0005')), {name: 'kitti'});
  serverUrl = (await server.listen()).url;
  host = await serveStatic({'/': folder, '/data/': dataPath('xviz')});
  browser = await launchChromium(CHROMIUM_ARGS);
  // One page takes each loader in turn, because compiling shaders in software is slow.
  page = await browser.newPage({viewport: {width: 1400, height: 560}});
  page.setDefaultTimeout(90_000);
  page.on('pageerror', error => problems.push(error.stack));
  page.on('request', request => {
    const url = request.url();
    if (!url.startsWith(host.url) && !/^(blob|data):/.test(url)) problems.push(`asked for ${url}`);
  });
  await page.goto(host.url);
}, 600_000);

afterEach(() => expect(problems.splice(0)).toEqual([]));

afterAll(async () => {
  await Promise.all([browser?.close(), host?.close(), server.close()]);
  rmSync(folder, {recursive: true});
});

async function open(settings) {
  await page.evaluate(given => start(given), settings);
  await page.waitForFunction(() => events.includes('ready'));
}

const click = locator => locator.first().dispatchEvent('click');

/** Waits until the scene has been drawn with the frame whose pose has this time. */
async function showing(poseTime) {
  await page.waitForFunction(time => {
    const frame = log.getCurrentFrame();
    if (!(Math.abs(frame?.vehiclePose?.timestamp - time) < 1e-3)) return false;
    const car = window.deck?.props.layers.find(({id}) => id === 'car');
    return car?.props.updateTriggers.getTransformMatrix === frame.vehicleRelativeTransform;
  }, poseTime);
}

/** The scene's RGBA bytes, and a PNG of the page in `XVIZ_TEST_OUTPUT` if that is set. */
async function takePicture(name) {
  const pixels = await page.evaluate(() => {
    deck.layerManager.updateLayers();
    deck.redraw(true);
    const {width, height} = deck.canvas;
    const context = new OffscreenCanvas(width, height).getContext('2d');
    context.drawImage(deck.canvas, 0, 0);
    const {data} = context.getImageData(0, 0, width, height);
    return btoa(Array.from(data, byte => String.fromCharCode(byte)).join(''));
  });
  const output = process.env.XVIZ_TEST_OUTPUT;
  if (output) await page.screenshot({path: join(output, `streetscape-${name}.png`)});
  return Buffer.from(pixels, 'base64');
}

function countPixels(picture, isCounted) {
  let count = 0;
  for (let offset = 0; offset < picture.length; offset += 4) if (isCounted(offset)) count++;
  return count;
}

const countDrawn = picture => countPixels(picture, offset => picture[offset + 3] > 0);
const countDifferent = (a, b) =>
  countPixels(a, offset => [0, 1, 2, 3].some(i => Math.abs(a[offset + i] - b[offset + i]) > 8));

/** The options of each loader for a log. */
const optionsFor = (loader, log) =>
  ({
    XVIZFileLoader: {folder: log === 'demo' ? '/demo' : '/data/kitti-0005'},
    XVIZStreamLoader: {logGuid: log, duration: 30, serverConfig: {serverUrl}},
    XVIZLiveLoader: {serverConfig: {serverUrl: `${serverUrl}/${log}`}}
  })[loader];

/**
 * Opens a log. A live loader gets it through a channel, each message once the one before has
 * arrived, because a page that falls behind a replay is spared superseded updates.
 */
async function openLog(name, settings) {
  if (settings.loader !== 'XVIZLiveLoader') {
    return open({...settings, options: optionsFor(settings.loader, name)});
  }
  const path = name === 'demo' ? join(folder, 'demo') : dataPath('xviz/kitti-0005');
  const source = new XVIZFileSource(path);
  const channel = server.openChannel(await source.getMetadata(), {name: `live-${name}`});
  await open({...settings, options: optionsFor(settings.loader, `live-${name}`)});
  for await (const {message} of source.read()) {
    const count = await page.evaluate(() => events.length);
    channel.publish(message);
    await page.waitForFunction(before => events.length > before, count, {polling: 10});
  }
  channel.close();
}

const LOADERS = ['XVIZFileLoader', 'XVIZStreamLoader', 'XVIZLiveLoader'];

test.each(LOADERS)('its components play the simulated drive from our %s', async loader => {
  const panels = Object.keys((await demo.getMetadata()).ui_config).slice(0, 2);
  await openLog('demo', {maker: 'ours', loader, panels});
  await page.waitForFunction(() => events.includes('finish'));
  // A live session is followed to its end, and a log waits at its start.
  await showing(DEMO_START + (loader === 'XVIZLiveLoader' ? 3 : 0));
  await page.evaluate(time => log.seek(time), DEMO_START + 1);
  await showing(DEMO_START + 1);
  expect(countDrawn(await takePicture(`demo-${loader}`))).toBeGreaterThan(5000);
  expect(await page.textContent('#playback')).toContain('00:01');

  await click(page.locator('#playback svg'));
  await page.waitForFunction(time => log.getCurrentTime() > time, DEMO_START + 1.25);
  await click(page.locator('#playback svg'));

  await click(page.locator('#settings').getByText('/lidar'));
  await page.waitForFunction(() => !log.getCurrentFrame().streams['/lidar/points']);
  // Components hear of a change at the next animation frame. Until then the box is still ticked.
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await click(page.locator('#settings').getByText('/lidar'));
  await page.waitForFunction(() => log.getCurrentFrame().streams['/lidar/points']);
  expect(await page.evaluate(() => events.filter(name => /error|ready/.test(name)))).toEqual([
    'ready'
  ]);
});

test('a clicked object gets its label and the style for `selected`', async () => {
  const xvizStyles = {'/objects/shape': [{name: 'selected', style: {fill_color: '#ff00ff'}}]};
  const loader = 'XVIZFileLoader';
  await open({maker: 'ours', loader, options: optionsFor(loader, 'demo'), xvizStyles});
  await showing(DEMO_START);
  const countMagenta = picture =>
    countPixels(picture, i => picture[i] > 150 && picture[i + 1] < 40 && picture[i + 2] > 150);
  expect(countMagenta(await takePicture('unselected'))).toBe(0);

  const {id, x, y} = await page.evaluate(() => {
    const {streams, objects} = log.getCurrentFrame();
    const layer = deck.layerManager.getLayers().find(each => each.id === 'xviz-/objects/shape');
    return streams['/objects/shape'].features
      .map(({id}) => [id, ...layer.project(objects[id].position)])
      .map(([id, x, y]) => ({id, x, y}))
      .find(({x, y}) => x > 20 && x < 620 && y > 20 && y < 460);
  });
  // deck.gl takes a press that lasts for no click, and on a busy machine any press may last.
  await page.evaluate(([x, y]) => deck.props.onClick(deck.pickObject({x, y}), {}), [x, y]);
  await page.getByText(`ID: ${id}`).waitFor({state: 'attached'});
  expect(countMagenta(await takePicture('selected'))).toBeGreaterThan(50);
});

test('its own stream loader plays a log from our server', async () => {
  const loader = 'XVIZStreamLoader';
  await open({maker: 'theirs', loader, options: optionsFor(loader, 'demo')});
  await page.waitForFunction(() => events.includes('finish'));
  await page.evaluate(time => log.seek(time), DEMO_START + 2.05);
  await showing(DEMO_START + 2);
  expect(countDrawn(await takePicture('their-stream'))).toBeGreaterThan(5000);
});

test('its own live loader plays a channel of our server', async () => {
  const {log_info: _, ...metadata} = await demo.getMetadata();
  const channel = server.openChannel(metadata, {name: 'robot'});
  const loader = 'XVIZLiveLoader';
  await open({maker: 'theirs', loader, options: optionsFor(loader, 'robot')});
  for (const message of await readDemo(0.5)) channel.publish(message);
  await showing(DEMO_START + 0.5);
  expect(countDrawn(await takePicture('their-live'))).toBeGreaterThan(5000);
  channel.close();
});

describeWithData('on kitti-0005', () => {
  async function show(maker, loader) {
    await openLog('kitti', {maker, loader, panels: KITTI_PANELS});
    await page.waitForFunction(() => events.filter(name => name === 'update').length >= 8);
    await page.evaluate(time => log.seek(time), KITTI_TIME);
    await showing(1317042272.869);
    await page.waitForFunction(() => {
      const video = document.querySelector('#Camera canvas');
      return video?.width > 0 && video.getContext('2d').getImageData(9, 9, 1, 1).data[3] > 0;
    });
    return takePicture(`kitti-${maker}-${loader}`);
  }
  /** The speeds that the metric panel is given, and how many curves it draws. */
  const readMetrics = () =>
    page.evaluate(() => ({
      speeds: log
        .getStreams()
        ['/vehicle/velocity'].flat()
        .filter(Boolean)
        .map(s => s.variable),
      curves: document.querySelectorAll('#Metrics path.rv-xy-plot__series--line').length
    }));
  let expected;

  test('its own file loader draws a scene, and another for another frame', async () => {
    expected = {picture: await show('theirs', 'XVIZFileLoader'), metrics: await readMetrics()};
    expect(countDrawn(expected.picture)).toBeGreaterThan(50_000);
    expect(expected.metrics.speeds.length).toBe(8);
    expect(expected.metrics.curves).toBeGreaterThan(2);
    await page.evaluate(time => log.seek(time), KITTI_TIME + 0.1);
    await showing(1317042272.969);
    expect(countDifferent(await takePicture('kitti-next'), expected.picture)).toBeGreaterThan(
      20_000
    );
  });

  test.each(LOADERS)('our %s gives the same picture and the same metrics', async loader => {
    const picture = await show('ours', loader);
    expect(countDifferent(picture, expected.picture)).toBeLessThan(300);
    expect(await readMetrics()).toEqual(expected.metrics);
  });
});
