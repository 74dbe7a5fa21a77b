import {rmSync} from 'node:fs';
import {getYardFrame, HTML, toMessages, update, writeLogs} from './viewer-logs.js';
import {eventually, getClock, getStatus, press, setUpViewer} from './viewer-support.js';

const ODD_UI = {
  a: null,
  b: {
    config: {
      type: 'PANEL',
      children: [
        7,
        {type: 'METRIC', streams: 5},
        {type: 'TABLE'},
        {type: 'PLOT'},
        {type: 'VIDEO'},
        {type: 'SELECT'}
      ]
    }
  }
};
const ODD_STREAMS = {
  timestamp: 0,
  time_series: [{timestamp: 0, streams: ['__proto__', 'constructor'], values: {doubles: [1, 2]}}]
};
const logs = writeLogs({
  'bare.json': toMessages(null, [5, 6].map(getYardFrame)),
  'odd.json': toMessages({version: '2.0.0', streams: {}, ui_config: ODD_UI}, [update(ODD_STREAMS)])
});
const viewer = setUpViewer(() => ({'/logs/': logs}));
afterAll(() => rmSync(logs, {recursive: true}));

async function open(log = 'yard/', t = 102) {
  const page = await viewer.open({log: `/logs/${log}`, t}, {webgl: false});
  await eventually(() => getStatus(page), 'Ready');
  return page;
}

const widget = (page, name) => page.getByRole('figure', {name, exact: true});
const getValue = (page, name) => widget(page, name).locator('.value').textContent();
const getCells = (table, row) =>
  table.locator(`tr[aria-rowindex="${row + 2}"] td`).allTextContents();
const getImageColor = (page, name) =>
  page.getByRole('img', {name}).evaluate(canvas => {
    const context = new OffscreenCanvas(1, 1).getContext('2d');
    context.drawImage(canvas, 0, 0);
    return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
  });

describe('the timeline', () => {
  test('keys step, jump, play and change speed', async () => {
    const page = await open();
    for (const [key, clock] of [
      ['ArrowRight', '0:02.10'],
      ['Shift+ArrowRight', '0:03.10'],
      ['ArrowLeft', '0:03.00'],
      ['End', '0:12.00'],
      ['Home', '0:00.00']
    ]) {
      await page.keyboard.press(key);
      await eventually(() => getClock(page), clock);
    }
    for (const key of [']', ']', ']', ']', '[', 'Space']) await page.keyboard.press(key);
    await eventually(() => page.getByRole('combobox', {name: 'Speed'}).inputValue(), '4');
    await eventually(() => getClock(page), '0:12.00');
    await page.getByRole('button', {name: 'Play', exact: true}).waitFor();

    await page.keyboard.press('?');
    expect(await page.getByRole('dialog').innerText()).toContain('Play or pause');
  });

  test('a drag scrubs, and a loop starts again', async () => {
    const page = await open();
    const slider = page.getByRole('slider', {name: 'Time'});
    const {x, y, width} = await slider.boundingBox();
    await page.mouse.move(x + width / 4, y + 20);
    await page.mouse.down();
    await eventually(() => slider.getAttribute('aria-valuenow'), '3');
    await page.mouse.move(x + (width * 3) / 4, y - 100);
    await page.mouse.up();
    await eventually(() => getClock(page), '0:09.00');

    await page.getByRole('combobox', {name: 'Speed'}).selectOption('4');
    await press(page, 'Loop');
    // Space plays, though a button was clicked last.
    await page.keyboard.press('Space');
    await eventually(async () => (await getClock(page)) < '0:09.00', true);
  });

  test('typing in a field is no shortcut, every control has a name, and focus shows', async () => {
    const page = await open();
    await page.getByLabel('Filter streams').pressSequentially('o l]');
    expect(await page.getByRole('dialog').count()).toBe(0);
    expect(await getClock(page)).toBe('0:02.00');
    await page.getByLabel('Filter streams').clear();

    const controls = (await page.locator('body').ariaSnapshot()).match(
      /- '?(button|checkbox|combobox|searchbox|slider|switch|tab)\b.*/g
    );
    expect(controls.length).toBeGreaterThan(40);
    expect(controls.filter(line => !/^- '?\w+ ["/]/.test(line))).toEqual([]);
    await page.keyboard.press('Tab');
    expect(await page.evaluate(() => getComputedStyle(document.activeElement).outlineStyle)).toBe(
      'solid'
    );
  });
});

describe('the stream tree', () => {
  test('a folder toggles its streams, and a filter finds them', async () => {
    const page = await open();
    const box = name => page.getByRole('checkbox', {name, exact: true});
    await box('/camera/back').uncheck();
    await eventually(() => box('All of /camera').evaluate(input => input.indeterminate), true);
    await eventually(
      () => page.locator('.camera p').allTextContents(),
      ['Hidden in the stream tree']
    );
    await box('All of /camera').check();
    await eventually(() => page.locator('.camera p').count(), 0);
    await box('All of /camera').uncheck();
    await eventually(() => page.locator('.camera p').count(), 2);

    await page.getByLabel('Filter streams').fill('CRATE');
    await eventually(() => page.locator('.stream-row .name').allTextContents(), ['objects/crate']);
  });
});

describe('panels', () => {
  test('a video shows the frame’s image from each camera, or from one', async () => {
    const page = await open();
    await eventually(() => getImageColor(page, '/camera/front'), [20, 0, 0]);
    await page.keyboard.press('ArrowRight');
    await eventually(() => getImageColor(page, '/camera/back'), [0, 21, 0]);
    await page.getByLabel('Camera to show').selectOption('/camera/back');
    await eventually(() => page.locator('.camera-name').allTextContents(), ['back']);

    await press(page, 'Adjust the picture');
    await page.getByLabel('Contrast').fill('2');
    await eventually(
      () => page.locator('.camera canvas').evaluate(({style}) => style.filter),
      'brightness(1) contrast(2) saturate(1)'
    );
  });

  test('a metric gives the value at the playhead or the pointer, and a click seeks', async () => {
    const page = await open();
    await eventually(() => getValue(page, 'Speed'), '20 m/s²');
    await widget(page, 'Speed').scrollIntoViewIfNeeded();
    const plot = widget(page, 'Speed').locator('.u-over');
    await eventually(async () => {
      await plot.hover({position: {x: 5, y: 5}});
      await plot.hover();
      return getValue(page, 'Speed');
    }, '60 m/s²');
    await plot.click();
    await eventually(
      async () =>
        Math.round(await page.getByRole('slider', {name: 'Time'}).getAttribute('aria-valuenow')),
      6
    );
  });

  test('a plot shows the frame’s variables, and its legend turns a line off', async () => {
    const page = await open();
    const cost = widget(page, 'Cost');
    await cost.scrollIntoViewIfNeeded();
    await cost.locator('.u-over').hover();
    await eventually(() => cost.getByRole('button').allTextContents(), ['low20', 'high40']);

    const countOrange = () =>
      cost.locator('canvas').evaluate(canvas => {
        const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((red, at) => at % 4 === 0 && red > 240 && data[at + 2] < 120).length;
      });
    expect(await countOrange()).toBeGreaterThan(100);
    await cost.getByRole('button', {name: 'high'}).click();
    await eventually(countOrange, 0);

    // A region fills far more than lines do.
    await widget(page, 'Bounds').scrollIntoViewIfNeeded();
    const countFilled = canvas =>
      canvas
        .getContext('2d')
        .getImageData(0, 0, canvas.width, canvas.height)
        .data.filter((alpha, at) => at % 4 === 3 && alpha > 30).length;
    await eventually(
      async () => (await widget(page, 'Bounds').locator('canvas').evaluate(countFilled)) > 4000,
      true
    );
  });

  test('a table of 1,500 rows keeps few in the page, and scrolls, sorts and filters', async () => {
    const page = await open();
    const parts = widget(page, 'Parts');
    await eventually(() => getCells(parts, 0), ['part 0', '0']);
    expect(await parts.locator('tr').count()).toBeLessThan(20);
    await parts.locator('.table').evaluate(element => element.scrollTo(0, element.scrollHeight));
    await eventually(() => getCells(parts, 1499), ['part 1499', '1493']);

    await parts.getByRole('button', {name: 'Mass'}).click();
    await eventually(() => getCells(parts, 1499), ['part 857', '1499']);
    await parts.getByRole('searchbox').fill('part 1234');
    await eventually(() => parts.locator('td').allTextContents(), ['part 1234', '1138']);
  });

  test('a tree table folds, and a row selects its object', async () => {
    const page = await open();
    const things = widget(page, 'Things');
    await eventually(
      () => things.locator('td').allTextContents(),
      ['group', 'Boxes', 'crate-1', HTML]
    );
    await things.getByText('crate-1').click();
    expect(await page.getByRole('region', {name: 'Selection'}).innerText()).toMatch(
      /^crate-1\s+Classes\s+cargo/
    );
    await press(page, 'Rows under group');
    await eventually(() => things.locator('td').allTextContents(), ['group', 'Boxes']);
  });

  test('a select in a recording says that nobody hears it, and an unknown type is named', async () => {
    const page = await open();
    await page.getByRole('combobox', {name: 'Profile'}).selectOption({label: 'brisk'});
    await page.getByText('no server hears of the choice').waitFor();
    await page.getByText('no component of the type “HOLOGRAM”').waitFor();
  });

  test('a log with no metadata gets cameras, signals and variables', async () => {
    const page = await open('bare.json', 100.6);
    await eventually(
      () => page.locator('.panel h2').allTextContents(),
      ['Cameras', 'Signals', 'Variables']
    );
    await eventually(() => getImageColor(page, '/camera/front'), [6, 0, 0]);
    expect([await getValue(page, '/speed'), await getValue(page, '/load/mass')]).toEqual([
      '6',
      '506'
    ]);
  });

  test('malformed panels and odd stream names break nothing', async () => {
    const page = await open('odd.json', 0);
    await eventually(
      async () => [await getValue(page, '__proto__'), await getValue(page, 'constructor')],
      ['1', '2']
    );
    expect(await page.getByText('This part cannot be shown').count()).toBe(0);
  });
});
