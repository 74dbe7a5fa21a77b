/** The GPS unit's records, which give a drive its frames. */
import {XVIZError} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';
import {damage, listFrames, type Notify, parseNumber, quote, readText} from './drive-folder.js';

/** The vehicle at one frame, in degrees of latitude and longitude, metres, radians and seconds. */
export type Fix = {
  frame: number;
  time: number;
  latitude: number;
  longitude: number;
  altitude: number;
  roll: number;
  pitch: number;
  yaw: number;
  velocity: number;
  acceleration: number;
  yawRate: number;
};

const TIMESTAMPS = 'oxts/timestamps.txt';
const TIMESTAMP = /^(\d{4}-\d\d-\d\d)(?:\s+|T)(\d\d:\d\d:\d\d)([.,]\d+)?(Z|[+-]\d\d:\d\d)?$/;
const VALUES_IN_RECORD = 30;
const OPEN_FILES = 32;

/** KITTI names no time zone. UTC gives the same log on every machine. */
function parseTimestamp(line: string): number | null {
  const [, day, clock, fraction = '', zone = 'Z'] = TIMESTAMP.exec(line) ?? [];
  const time = Date.parse(`${day}T${clock}${zone}`) / 1000;
  return time >= 0 ? time + Number(`0${fraction.replace(',', '.')}`) : null;
}

/** Each frame's time, or null where its line is damaged. */
async function readTimes(
  root: string,
  records: number,
  notify: Notify
): Promise<(number | null)[]> {
  const text = await readText(root, TIMESTAMPS).catch(cause => {
    throw new XVIZError('unreadable', `${TIMESTAMPS}: ${describeError(cause)}`, {cause});
  });
  const lines = text
    .trimEnd()
    .split(/\r\n?|\n/)
    .map(line => line.trim());
  const times = lines.map(parseTimestamp);
  const good = times.filter(time => time !== null);
  const fault = (index: number): string =>
    `line ${index + 1} is ${quote(lines[index])}, not a time such as 2011-09-26 13:04:32.349`;
  if (good.length === 0) throw new XVIZError('malformed', `${TIMESTAMPS}: ${fault(0)}`);
  // With a time for every record, other lines are a title or spacing and stand for no frame, unless
  // they are the remains of a time: then it is the last records that are missing.
  const hasRemains = lines.some((line, index) => times[index] === null && /\d:\d/.test(line));
  if (good.length === records && !hasRemains) return good;
  for (const [index, time] of times.entries()) {
    if (time === null) notify(damage(TIMESTAMPS, fault(index), `frame ${index} skipped`));
  }
  return times;
}

function parseRecord(text: string): Omit<Fix, 'frame' | 'time'> {
  const words = text.split(/\s+/).filter(Boolean);
  if (words.length !== VALUES_IN_RECORD) {
    throw new Error(
      `it should hold ${VALUES_IN_RECORD} values with spaces between, and has ${words.length}`
    );
  }
  const read = (index: number, name: string, limit = Infinity): number => {
    const value = parseNumber(words[index], name);
    if (Math.abs(value) > limit) throw new Error(`${name} is ${value}, which is past ${limit}`);
    return value;
  };
  return {
    latitude: read(0, 'lat', 90),
    longitude: read(1, 'lon', 180),
    altitude: read(2, 'alt'),
    roll: read(3, 'roll', 7),
    pitch: read(4, 'pitch', 7),
    yaw: read(5, 'yaw', 7),
    velocity: read(8, 'vf'),
    acceleration: read(14, 'af'),
    yawRate: read(22, 'wu')
  };
}

/** Leaves out a frame whose time is out of order, rather than all those after it. */
function keepInOrder(fixes: Fix[], notify: Notify): Fix[] {
  const kept: Fix[] = [];
  for (const [index, fix] of fixes.entries()) {
    const before = kept.at(-1)?.time ?? -Infinity;
    const after = fixes.slice(index + 1, index + 3);
    const isAhead = after.length === 2 && after.every(({time}) => time > before && time < fix.time);
    if (fix.time > before && !isAhead) kept.push(fix);
    else
      notify(damage(TIMESTAMPS, `the time of frame ${fix.frame} is out of order`, 'frame skipped'));
  }
  return kept;
}

/** The frames that have both a time and a record, in order. */
export async function readFixes(root: string, notify: Notify): Promise<Fix[]> {
  const files = await listFrames(root, 'oxts', 'txt');
  const records = [...files.keys()].reduce((most, frame) => Math.max(most, frame + 1), 0);
  const times = await readTimes(root, records, notify);
  if (records > times.length) {
    const problem = `it has ${times.length} times for ${records} records`;
    notify(damage(TIMESTAMPS, problem, 'the last records were skipped'));
  }
  const missing = times.filter((time, frame) => time !== null && !files.has(frame)).length;
  if (missing > 0) {
    const message = `oxts/data: ${missing} of ${times.length} records are missing; their frames were skipped`;
    notify({code: 'missing-data', message});
  }

  const readFix = async (frame: number): Promise<Fix[]> => {
    const [time, name] = [times[frame], files.get(frame)];
    if (typeof time !== 'number' || !name) return [];
    try {
      return [{frame, time, ...parseRecord(await readText(root, name))}];
    } catch (error) {
      notify(damage(name, error, 'frame skipped'));
      return [];
    }
  };
  const fixes: Fix[] = [];
  for (let first = 0; first < times.length; first += OPEN_FILES) {
    const batch = Array.from({length: OPEN_FILES}, (_, offset) => readFix(first + offset));
    fixes.push(...(await Promise.all(batch)).flat());
  }
  return keepInOrder(fixes, notify);
}
