import {join} from 'node:path';
import {pathToFileURL} from 'node:url';
import {isKITTIDrive, KITTISource} from '@xviz-loaders/kitti';
import {XVIZError} from '@xviz-loaders/xviz';
import {seededRandom} from '../../../test/support/random.js';
import {fileName, makeDrive, withDrive} from './write-drive.js';

const START = 1317042000;
const TIMES = 'oxts/timestamps.txt';
const XML = 'tracklet_labels.xml';
const [RECORD, SCAN, IMAGE] = [
  fileName('oxts', 1, 'txt'),
  fileName('velodyne_points', 1, 'bin'),
  fileName('image_02', 1, 'png')
];
const clean = makeDrive();

const read = (files, request, options) =>
  withDrive(files, async root => {
    const [updates, notices] = [[], []];
    const onDiagnostic = ({message}) => notices.push(message);
    for await (const {message} of new KITTISource(root, options).read({...request, onDiagnostic})) {
      updates.push(message.data.updates[0]);
    }
    return {updates, notices};
  });

const round = values => Array.from(values, value => Math.round(value * 1000) / 1000 + 0);

test('a frame is made by itself, from its own files', async () => {
  const {updates, notices} = await read(clean, {start: START + 0.15, end: START + 0.25});
  expect([updates.length, notices]).toEqual([1, []]);
  const [{timestamp, primitives, time_series: signals, ui_primitives: tables}] = updates;
  expect(timestamp).toBe(1317042000.2);
  expect([...primitives['/lidar/points'].points[0].points]).toEqual([2, 2, 3, 4, 5, 6]);
  expect(primitives['/camera/image_02'].images[0]).toMatchObject({width_px: 1, height_px: 1});
  expect(round(primitives['/vehicle/trajectory'].polylines[0].vertices)).toEqual([
    0, 0, 0, 1, 0, 0
  ]);
  expect(primitives['/tracklets/objects'].polygons[0].base).toMatchObject({
    object_id: 'car-0',
    classes: ['Car'],
    style: {height: 1.5}
  });
  expect(round(signals[0].values.doubles)).toEqual([10, 0.5, 28.648]);
  expect(tables['/perception/objects/table'].treetable.nodes[1].column_values).toEqual([
    'Car 0',
    '18.2',
    '4.0',
    '2.0',
    '1.5'
  ]);
});

test("a parked car's futures stand still while the vehicle moves and turns", async () => {
  const {updates} = await read(makeDrive([0, 0.3, 0.6, 0.9]));
  const {timestamps, primitives} = updates[0].future_instances['/tracklets/objects/futures'];
  expect(timestamps).toEqual([1317042000, 1317042000.1, 1317042000.2, 1317042000.3]);
  for (const {polygons} of primitives) {
    expect(round(polygons[0].vertices.subarray(0, 9))).toEqual([
      18, 2, -1.75, 18, 4, -1.75, 22, 4, -1.75
    ]);
  }
});

test('options choose the altitude, the cameras and the reach of futures', async () => {
  const {updates} = await read(clean, {}, {altitude: 'gps', cameras: [], futureFrames: 2});
  expect(updates[1].poses['/vehicle_pose'].map_origin.altitude).toBe(101);
  expect(updates[1].primitives['/camera/image_02']).toBeUndefined();
  expect(updates[0].future_instances['/tracklets/objects/futures'].timestamps).toHaveLength(2);
  expect(() => new KITTISource('.', {futureFrames: -1})).toThrow('futureFrames must be');
});

test('the files of streams that are not wanted are not read', async () => {
  const {updates, notices} = await read(
    {...clean, [SCAN]: 'x', [XML]: 'x'},
    {streams: ['/vehicle_pose']}
  );
  expect([Object.keys(updates[1]), notices]).toEqual([['timestamp', 'poses'], []]);
});

test('each missing thing is one notice, and a gap shifts no other file', async () => {
  const {updates, notices} = await read({
    ...clean,
    [XML]: null,
    [SCAN]: null,
    [fileName('velodyne_points', 3, 'bin')]: null
  });
  expect(notices).toEqual([
    'velodyne_points: 2 of 4 scans are missing; those frames have none',
    'tracklet_labels.xml is missing; there are no objects'
  ]);
  expect(updates[1].no_data_streams).toEqual(['/lidar/points']);
  expect(updates[2].primitives['/lidar/points'].points[0].points[0]).toBe(2);
});

test.each([
  [
    SCAN,
    clean[SCAN].subarray(0, 20),
    4,
    'it ends in the middle of a point; the 1 whole points were kept'
  ],
  [SCAN, Buffer.alloc(32, 255), 4, '2 of its points are not numbers'],
  [IMAGE, clean[IMAGE].subarray(0, 40), 4, 'the image is cut short; file skipped'],
  [RECORD, '49 8 112', 3, 'it should hold 30 values with spaces between, and has 3; frame skipped'],
  [RECORD, clean[RECORD].replace(/^0/, '49,1'), 3, 'lat is "49,1", not a number'],
  [TIMES, clean[TIMES].replace('00.1', 'xx.1'), 3, 'line 2 is "2011-09-26 13:00:xx.100000000"'],
  [TIMES, clean[TIMES].replace('00.1', '59.1'), 3, 'the time of frame 1 is out of order'],
  [
    XML,
    Buffer.from(clean[XML].replace('Car', 'Cär'), 'latin1'),
    4,
    'some of its text is not UTF-8'
  ],
  [XML, clean[XML].slice(0, 300), 4, 'Unclosed end tag'],
  [XML, clean[XML].replace('<h>1.5', '<h>'), 4, 'tracklet 0: <h> is "", not a number']
])('a damaged %s is named, and the rest is read (%#)', async (name, content, frames, problem) => {
  const {updates, notices} = await read({...clean, [name]: content});
  expect(notices).toEqual([expect.stringContaining(`${name}: ${problem}`)]);
  expect(updates).toHaveLength(frames);
});

test.each([
  ['a byte-order mark', text => `\ufeff${text}`],
  ['UTF-16', text => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['CRLF and blank lines', text => `\r\n${text.replaceAll('\n', '\r\n\r\n')}`]
])('text saved with %s reads the same', async (_, save) => {
  const saved = Object.fromEntries([TIMES, RECORD, XML].map(name => [name, save(clean[name])]));
  expect(await read({...clean, ...saved})).toEqual(await read(clean));
});

test('mutated text never crashes, loses a frame in silence, or gives a number that is not finite', async () => {
  const random = seededRandom(26);
  const pick = list => list[Math.floor(random() * list.length)];
  const allFinite = value =>
    typeof value === 'object'
      ? Object.values(value).every(allFinite)
      : typeof value !== 'number' || Number.isFinite(value);
  let noticed = 0;
  for (let run = 0; run < 240; run++) {
    const name = pick([TIMES, RECORD, XML]);
    const at = Math.floor(random() * clean[name].length);
    const insert = pick(['', '<', '>', '&', '\n', ' ', '-', '9', 'e300', 'NaN', '\0', '</item>']);
    const text =
      clean[name].slice(0, at) + insert + clean[name].slice(at + pick([0, 1, 5, 40, 1e4]));
    const result = await read({...clean, [name]: text}).catch(error => {
      expect(error).toBeInstanceOf(XVIZError);
      return {updates: [], notices: [error.message]};
    });
    expect(allFinite(result.updates)).toBe(true);
    for (const notice of result.notices) expect(notice).toMatch(/^(oxts\/|tracklet_labels\.xml)/);
    if (result.notices.length === 0) expect(result.updates).toHaveLength(4);
    else noticed++;
  }
  expect(noticed).toBeGreaterThan(120);
}, 60_000);

test('a drive is told by its content, and its parent is an error that names it', () => {
  const nested = Object.fromEntries(
    Object.entries(clean).map(([name, data]) => [`any/${name}`, data])
  );
  return withDrive(nested, async root => {
    const places = [join(root, 'any'), pathToFileURL(join(root, 'any')), root, join(root, 'none')];
    expect(await Promise.all(places.map(isKITTIDrive))).toEqual([true, true, false, false]);
    await expect(new KITTISource(root).getMetadata()).rejects.toThrow('name one of them: any');
  });
});

test('an unsynced drive is refused, since its files do not share frame numbers', async () => {
  const fast = clean[TIMES].replaceAll('00.', '00.0');
  await expect(read({...clean, [TIMES]: fast})).rejects.toThrow('is an unsynced drive');
});

test('the history of a time is the frame before it, if that is recent enough', () =>
  withDrive(clean, async root => {
    const source = new KITTISource(root);
    const history = async request => {
      const names = [];
      for await (const {name} of await source.readHistory(START + 0.25, request)) names.push(name);
      return names;
    };
    expect([await history(), await history({start: START})]).toEqual([[], ['frame 2']]);
    expect(await source.getTimeRange()).toEqual({start: 1317042000, end: 1317042000.3});
    expect(await source.getFrameTimes()).toHaveLength(4);
  }));

test('a damaged time shifts no other frame, though the last record is missing too', async () => {
  const files = {...makeDrive(), [fileName('oxts', 3, 'txt')]: null};
  files['oxts/timestamps.txt'] = files['oxts/timestamps.txt'].replace('00.1', '0x.1');
  const frames = await withDrive(files, async root => {
    const found = [];
    for await (const {name, start} of new KITTISource(root).read()) found.push([name, start]);
    return found;
  });
  expect(frames).toEqual([
    ['frame 0', 1317042000],
    ['frame 2', 1317042000.2]
  ]);
});
