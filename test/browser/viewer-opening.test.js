import {rmSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {XVIZMCAPWriter} from '@xviz-loaders/mcap';
import {HTML, toMessages, writeLogs, YARD, YARD_METADATA} from './viewer-logs.js';
import {eventually, getClock, getStatus, press, setUpViewer} from './viewer-support.js';

const NO_SCENE = {webgl: false};
const logs = writeLogs({
  'empty.json': toMessages(YARD_METADATA, []),
  'short.json': toMessages(YARD_METADATA, YARD.slice(0, 12))
});
/** Answers some requests in place of the static server. */
let intercept = () => false;

const viewer = setUpViewer(
  async () => {
    const writer = new XVIZMCAPWriter(join(logs, 'yard.mcap'));
    for (const message of toMessages(YARD_METADATA, YARD)) await writer.write(message);
    await writer.close();
    writeFileSync(join(logs, 'notes.txt'), 'These are not the frames.');
    return {'/site/logs/': logs};
  },
  (request, response) => intercept(request, response)
);
afterEach(() => {
  intercept = () => false;
});
afterAll(() => rmSync(logs, {recursive: true}));

const describeLog = async page => [
  await page.locator('h1').textContent(),
  await page.locator('.clock span').first().textContent()
];
const getAlert = page => page.getByRole('alert').innerText();

async function drop(page, path) {
  const devtools = await page.context().newCDPSession(page);
  const drag = type =>
    devtools.send('Input.dispatchDragEvent', {
      type,
      x: 500,
      y: 300,
      data: {items: [], files: [path], dragOperationsMask: 1}
    });
  await drag('dragEnter');
  await drag('dragOver');
  await page.getByText('Drop to open').waitFor();
  await drag('drop');
}

describe('opening', () => {
  test('with no query, the simulated drive plays from a worker', async () => {
    const page = await viewer.open({}, NO_SCENE);
    await eventually(async () => (await getClock(page)) > '0:00.30', true);
    expect(await describeLog(page)).toEqual(['Simulated drive', '/ 0:20.00']);
    expect(page.workers().map(worker => worker.url())).toContain(`${viewer.url}demo-worker.js`);
    expect(await page.locator('.panel h2').allTextContents()).toEqual([
      'Camera',
      'Metrics',
      'Planning',
      'Perception',
      'Signals'
    ]);
  });

  test('a folder opens by a relative URL, and MCAP code is fetched only for an MCAP file', async () => {
    const start = viewer.server.requests.length;
    const scripts = () =>
      new Set(
        viewer.server.requests
          .slice(start)
          .map(({url}) => url)
          .filter(url => url.endsWith('.js'))
      );
    const page = await viewer.open({log: '../logs/yard', t: 103}, NO_SCENE);
    await eventually(() => getStatus(page), 'Ready');
    expect([...(await describeLog(page)), await getClock(page)]).toEqual([
      'yard',
      '/ 0:12.00',
      '0:03.00'
    ]);
    const before = scripts().size;

    await page.keyboard.press('o');
    await page.getByLabel('Address').fill('../logs/yard.mcap');
    await page.keyboard.press('Enter');
    await eventually(() => describeLog(page), ['yard.mcap', '/ 0:12.00']);
    expect(scripts().size).toBeGreaterThan(before);
    expect(new URL(page.url()).searchParams.get('log')).toBe('../logs/yard.mcap');

    await page.goBack();
    await eventually(() => describeLog(page), ['yard', '/ 0:12.00']);
  });

  test('a dropped folder or file opens', async () => {
    const page = await viewer.open({log: '../logs/none/'}, NO_SCENE);
    await eventually(() => getStatus(page), 'Not opened');
    await drop(page, join(logs, 'yard'));
    await eventually(() => describeLog(page), ['yard', '/ 0:12.00']);
    await page.getByRole('button', {name: 'Pause'}).click();
    for (const key of ['Home', 'End']) {
      await page.keyboard.press(key);
      await eventually(() => getStatus(page), 'Ready');
    }
    expect(await page.getByRole('button', {name: /notice/}).count()).toBe(0);

    await drop(page, join(logs, 'yard.mcap'));
    await eventually(() => describeLog(page), ['yard.mcap', '/ 0:12.00']);
    await press(page, 'Copy link');
    await page.getByText('A link cannot point at files on your computer.').waitFor();
  });

  test('the pickers open a folder and a file', async () => {
    const page = await viewer.open({log: '../logs/none/'}, NO_SCENE);
    for (const [button, name, length] of [
      ['Choose a folder', 'yard', '/ 0:12.00'],
      ['Choose files', 'short.json', '/ 0:01.00']
    ]) {
      await press(page, 'Open');
      const [picker] = await Promise.all([page.waitForEvent('filechooser'), press(page, button)]);
      await picker.setFiles(join(logs, name));
      await eventually(() => describeLog(page), [name, length]);
    }
  });

  test('a link keeps the log and the time', async () => {
    const page = await viewer.open({log: '../logs/yard/?signature=a&b', t: 2}, NO_SCENE);
    await eventually(() => getClock(page), '0:02.00');
    await page.keyboard.press('ArrowRight');
    const link = `${viewer.url}?log=../logs/yard/%3Fsignature%3Da%26b&t=102.1`;
    await eventually(() => page.url(), link);
    await press(page, 'Copy link');
    await eventually(() => page.evaluate(() => navigator.clipboard.readText()), link);

    await page.reload();
    await eventually(() => getStatus(page), 'Ready');
    expect(await getClock(page)).toBe('0:02.10');
  });
});

describe('saying what is going on', () => {
  test('a log that is slow to come shows its progress and what is buffered', async () => {
    const gates = {0: gate(), 63: gate()};
    intercept = async ({url}) => void (await gates[/(\d+)-frame/.exec(url)?.[1]]?.promise);
    const page = await viewer.open({log: '../logs/yard/', t: 100}, NO_SCENE);
    await page.getByRole('progressbar').waitFor();
    expect(await getStatus(page)).toBe('Opening');

    gates[0].resolve();
    const getBuffered = () =>
      page
        .locator('.buffered')
        .evaluateAll(bars =>
          bars.map(bar => Math.round((10 * bar.offsetWidth) / bar.parentElement.offsetWidth))
        );
    await eventually(getBuffered, [5]);
    gates[63].resolve();
    await eventually(getBuffered, [10]);
  });

  test.each([
    ['../logs/none/', /^There is no log there/],
    ['../logs/notes.txt', /^That is not an XVIZ log/],
    ['../logs/empty.json', /^There are no frames/],
    ['javascript:alert(1)', /^That is not the address of a log/],
    ['http://', /^That is not the address of a log/]
  ])('%s is explained, with a way on', async (log, words) => {
    const page = await viewer.open({log}, NO_SCENE);
    expect(await getAlert(page)).toMatch(words);
    await press(page, 'Open a log');
    expect(await page.getByLabel('Address').inputValue()).toBe(log);
  });

  test('a server that is down can be tried again', async () => {
    intercept = request => request.url.includes('/logs/') && request.socket.destroy();
    const page = await viewer.open({log: '../logs/yard/', t: 105}, NO_SCENE);
    expect(await getAlert(page)).toMatch(/^The log cannot be reached/);
    intercept = () => false;
    await press(page, 'Try again');
    await eventually(
      async () => [await getStatus(page), await getClock(page)],
      ['Ready', '0:05.00']
    );
  });

  test('a damaged frame is a notice, and the rest plays', async () => {
    intercept = ({url}, response) =>
      url.endsWith('/10-frame.json') && response.end('{"type": "xviz/state_update", "data": {');
    const page = await viewer.open({log: '../logs/yard/', t: 100}, NO_SCENE);
    await press(page, '1 notice');
    expect(await page.getByRole('tabpanel', {name: 'Notices'}).innerText()).toContain(
      '10-frame.json'
    );
    expect(await getStatus(page)).toBe('Ready');
  });

  test('with no WebGL it says so, and HTML from the log stays text', async () => {
    const page = await viewer.open({log: '../logs/yard/', t: 100}, NO_SCENE);
    expect(await getAlert(page)).toMatch(
      /The 3D view is not available\s+This browser has no WebGL 2/
    );
    await page.getByRole('tab', {name: 'Log'}).click();
    // In the log's description, a panel's title and a table's cell.
    await eventually(() => page.getByText(HTML, {exact: true}).count(), 3);
    expect(await page.locator('.workspace img').count()).toBe(0);
  });

  test('with no JavaScript the page is not blank', async () => {
    const page = await viewer.open({}, {javaScriptEnabled: false});
    expect(await page.locator('body').innerText()).toContain('It needs JavaScript');
  });
});

function gate() {
  const result = {};
  result.promise = new Promise(resolve => {
    result.resolve = resolve;
  });
  return result;
}
