import {rmSync} from 'node:fs';
import {BLUE, flat, GREEN, RED, square, toMessages, update, writeLogs} from './viewer-logs.js';
import {eventually, findColor, press, setUpViewer, whenDrawn} from './viewer-support.js';

const one = (declaration, set) =>
  toMessages(declaration && {version: '2.0.0', streams: {'/box': declaration}}, [
    update({timestamp: 1, ...set})
  ]);
const pose = position => ({timestamp: 1, position, orientation: [0, 0, 0]});
const logs = writeLogs({
  'no-pose.json': one(flat(RED), {primitives: {'/box': square([456_789, 5_428_901], 300)}}),
  'no-origin.json': one(flat(RED), {
    poses: {'/vehicle_pose': pose([5000, -7000, 0])},
    primitives: {'/box': square([5000, -7000], 3)}
  }),
  'degrees.json': one(
    {...flat(RED), coordinate: 'GEOGRAPHIC'},
    {primitives: {'/box': square([8.42, 49.01], 0.001)}}
  ),
  'no-metadata.json': one(null, {
    primitives: {'/box': square([-40, 20], 0.8, {style: {fill_color: RED}})}
  }),
  'unstyled.json': one(null, {
    primitives: {
      '/line': {polylines: [{vertices: [0, 1, 0, 4, 1, 0]}]},
      '/cloud': {
        points: [
          {
            points: Array.from({length: 400}, (_, at) => [at / 100, (at % 7) / 10, 1.5]),
            colors: Array(400).fill(RED)
          }
        ]
      }
    }
  }),
  'fleet.json': one(flat(RED), {
    poses: {'/a': pose([0, 0, 0]), '/b': pose([900, 0, 0])},
    primitives: {'/box': square([900, 0], 3)}
  })
});
const viewer = setUpViewer(() => ({'/logs/': logs}));
afterAll(() => rmSync(logs, {recursive: true}));

const SMALL = {viewport: {width: 640, height: 480}};
const SELECTED = [180, 152, 76];
const isShown = async (page, color) => (await findColor(page, color)).count > 30;

test('the three cameras stay with the vehicle, and a drag and the wheel move them', async () => {
  const page = await viewer.open({log: '/logs/yard/', t: 100}, SMALL);
  const getSides = async () => {
    const {right, up} = await findColor(page, RED);
    return [Math.sign(right), Math.sign(up)];
  };
  // The crate is ahead and to the left, which is east and north.
  await eventually(getSides, [-1, 1]);
  const fromBehind = await findColor(page, RED);

  await press(page, 'Driver');
  await eventually(getSides, [-1, -1]);
  expect((await findColor(page, RED)).width).toBeGreaterThan(2 * fromBehind.width);

  await page.keyboard.press('2');
  await eventually(getSides, [1, 1]);
  const getSlope = async () => {
    const {right, up} = await findColor(page, RED);
    return right / up;
  };
  expect(await getSlope()).toBeCloseTo(15 / 4, 0);
  await page.keyboard.press('End');
  await eventually(getSlope, expect.closeTo(3 / 4, 0.5));

  const {x, y, width} = await findColor(page, RED);
  await page.mouse.move(200, 300);
  await page.mouse.down();
  await page.mouse.move(260, 270);
  await page.mouse.up();
  await eventually(
    () => findColor(page, RED),
    expect.objectContaining({x: expect.closeTo(x + 60, -0.6), y: expect.closeTo(y - 30, -0.6)})
  );
  await page.keyboard.press('r');
  await page.mouse.wheel(0, -600);
  await eventually(async () => (await findColor(page, RED)).width > 2 * width, true);
});

test('hovering names an object, and a click selects it and follows its values', async () => {
  const page = await viewer.open({log: '/logs/yard/', t: 100}, SMALL);
  await eventually(() => isShown(page, RED), true);
  const {x, y} = await findColor(page, RED);
  await page.mouse.move(x, y);
  expect(await page.getByRole('tooltip').innerText()).toBe('crate-1 · cargo\n/objects/crate');

  await page.mouse.click(x, y);
  const selection = page.getByRole('region', {name: 'Selection'});
  expect(await selection.locator('dd').allTextContents()).toEqual([
    'cargo',
    '15.00, 4.00, 0.00',
    '500',
    '/objects/crate\n/load/mass'
  ]);
  await page.mouse.move(0, 0);
  await eventually(() => isShown(page, SELECTED), true);
  await page.keyboard.press('ArrowRight');
  await selection.getByText('501').waitFor();

  await page.keyboard.press('Escape');
  await eventually(() => isShown(page, RED), true);
  expect(await selection.count()).toBe(0);
});

test('toggles, held values and the look-ahead change what is drawn', async () => {
  const page = await viewer.open({log: '/logs/yard/', t: 102}, SMALL);
  const getShown = async () => [
    await isShown(page, RED),
    await isShown(page, GREEN),
    await isShown(page, BLUE)
  ];
  await eventually(getShown, [true, false, false]);
  await press(page, 'Show streams');
  await page.getByRole('switch', {name: 'Hold last values'}).check();
  await eventually(getShown, [true, true, false]);
  await page.getByRole('checkbox', {name: '/objects/crate'}).uncheck();
  await eventually(getShown, [false, true, false]);
  await page.getByRole('slider', {name: 'Look ahead'}).fill('1.5');
  await eventually(getShown, [false, true, true]);
});

test('logs with no pose, no map origin or no metadata are framed, and a fleet can be followed', async () => {
  const page = await viewer.open({log: '/logs/fleet.json'}, SMALL);
  const isFramed = async () => {
    const {count, right, up, width} = await findColor(page, RED);
    return count > 1000 && Math.abs(right) < 40 && Math.abs(up) < 80 && width < 600;
  };
  await whenDrawn(page);
  expect(await isFramed()).toBe(false);
  await page.getByLabel('Pose to follow').selectOption('/b');
  await eventually(isFramed, true);

  for (const name of ['no-pose.json', 'no-origin.json', 'degrees.json', 'no-metadata.json']) {
    await press(page, 'Open');
    await page.getByLabel('Address').fill(`/logs/${name}`);
    await page.keyboard.press('Enter');
    await page.getByRole('heading', {name}).waitFor();
    await eventually(async () => [name, await isFramed()], [name, true]);
  }
});

test('a line with no style shows on the dark, and points can be coloured by height', async () => {
  const page = await viewer.open({log: '/logs/unstyled.json'}, SMALL);
  await eventually(
    async () => [await isShown(page, [159, 176, 202]), await isShown(page, RED)],
    [true, true]
  );
  await press(page, 'Show streams');
  await page.getByLabel('Point colour').selectOption('ELEVATION');
  await eventually(() => isShown(page, RED), false);
});

test('a lost graphics context is explained', async () => {
  const page = await viewer.open({log: '/logs/no-pose.json'}, SMALL);
  await whenDrawn(page);
  await page
    .getByRole('img', {name: '3D scene'})
    .evaluate(canvas =>
      canvas.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()
    );
  expect(await page.getByRole('alert').innerText()).toMatch(/^The 3D view is not available/);
});
