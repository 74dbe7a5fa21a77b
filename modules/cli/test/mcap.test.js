import {
  copyFileSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync
} from 'node:fs';
import {dirname, join} from 'node:path';
import {XVIZMCAPWriter} from '@xviz-loaders/mcap';
import {serveStatic} from '../../../test/support/static-server.js';
import {dataPath, describeWithData} from '../../../test/support/test-data.js';
import {afterTest, DRIVE, newPath, readFolder, readTimes, writeLog, xviz} from './support.js';

async function roundTrip(log, ...flags) {
  const [file, out] = [newPath('log.mcap'), newPath()];
  await xviz('convert', log, file, ...flags);
  await xviz('convert', file, out);
  return {file, out};
}

test.each([
  ['glb', 'none', []],
  ['json', 'zstd', ['zstd']],
  ['protobuf', 'lz4', ['lz4']]
])('a %s folder comes back from MCAP (%s) identical', async (format, compression, expected) => {
  const log = await writeLog(DRIVE, format);
  const {file, out} = await roundTrip(log, '--compression', compression);
  expect(readFolder(out)).toEqual(readFolder(log));
  expect(JSON.parse((await xviz('info', file, '--json')).stdout)).toMatchObject({
    formats: [format],
    mcap: {bytes: statSync(file).size, compression: expected, indexed: true}
  });
});

test('a folder of mixed formats comes back identical, and opens', async () => {
  const [log, json] = [await writeLog(DRIVE, 'protobuf'), await writeLog(DRIVE, 'json')];
  for (const name of ['1-frame', '4-frame']) {
    rmSync(join(log, `${name}.pbe`));
    copyFileSync(join(json, `${name}.json`), join(log, `${name}.json`));
  }
  const {out} = await roundTrip(log);
  expect(readFolder(out)).toEqual(readFolder(log));
  expect(await readTimes(out)).toEqual([10, 10, 10.5, 11, 11.5, 12]);
});

test('--format encodes the messages of an MCAP anew', async () => {
  const {out} = await roundTrip(await writeLog(), '--format', 'json');
  expect(readdirSync(out).slice(1, 3)).toEqual(['1-frame.json', '2-frame.json']);
});

test('MCAP is told by content, by path and by URL', async () => {
  const [file, disguised] = [newPath('log.mcap'), newPath('log.json')];
  await xviz('convert', await writeLog(), file);
  copyFileSync(file, disguised);
  writeFileSync(join(dirname(disguised), 'lines.mcap'), (await xviz('dump', file)).stdout);
  const host = await serveStatic({'/': dirname(disguised)});
  afterTest(host.close);
  for (const log of [disguised, `${host.url}/log.json?token=1`, `${host.url}/lines.mcap`]) {
    expect(await readTimes(log, '--start', '+1.5')).toEqual([10, 11.5, 12]);
  }
});

test('a file that was cut short is repaired', async () => {
  const [cut, out] = [newPath('cut.mcap'), newPath('whole.mcap')];
  const writer = new XVIZMCAPWriter(cut, {chunkSize: 1});
  for (const message of DRIVE.slice(0, 5)) await writer.write(message);
  const {size} = statSync(cut);
  await writer.write(DRIVE[5]);
  await writer.close();
  truncateSync(cut, size + 20);

  expect((await xviz('validate', cut)).status).toBe(1);
  const {status, stderr} = await xviz('convert', cut, out);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^xviz: warning: .*cut short/)]);
  expect((await xviz('validate', out)).stdout).toBe('No faults in 5 messages\n');
});

test('an existing file is replaced only with --force, and only by a whole log', async () => {
  const [log, out] = [await writeLog(), newPath('log.mcap')];
  writeFileSync(out, 'mine');
  expect((await xviz('convert', log, out)).stderr).toContain('add --force');
  expect((await xviz('convert', log, out, '--force', '--streams', '/typo')).status).toBe(1);
  expect([readdirSync(dirname(out)), readFileSync(out, 'utf8')]).toEqual([['log.mcap'], 'mine']);
  await xviz('convert', log, out, '--force');
  expect(await readTimes(out)).toEqual([10, 10, 10.5, 11, 11.5, 12]);
});

describeWithData('an MCAP file with no XVIZ channel', () => {
  test('gets a list of what it holds', async () => {
    const folder = dataPath('mcap', 'foxglove-protobuf');
    const name = readdirSync(folder).find(each => each.endsWith('.mcap'));
    const {status, stderr} = await xviz('info', join(folder, name));
    expect([status, stderr]).toEqual([1, expect.stringMatching(/no XVIZ channel.*foxglove\./)]);
  });
});
