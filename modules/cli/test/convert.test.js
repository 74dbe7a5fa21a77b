import {once} from 'node:events';
import {readdirSync, readFileSync, symlinkSync, writeFileSync} from 'node:fs';
import {dirname, join} from 'node:path';
import {XVIZWriter} from '@xviz-loaders/xviz';
import {serveStatic} from '../../../test/support/static-server.js';
import {
  DRIVE,
  frame,
  METADATA,
  makeFolder,
  newPath,
  start,
  update,
  writeLog,
  xviz
} from './support.js';

const readFiles = folder => readdirSync(folder).map(name => readFileSync(join(folder, name)));
const readMessages = folder =>
  readFiles(folder)
    .slice(1)
    .map(bytes => JSON.parse(XVIZWriter.encodeTextSync(bytes)).data);

test('writes another format with the same messages', async () => {
  const out = newPath();
  const result = await xviz('convert', await writeLog(), out, '--format', 'json');
  expect(result).toEqual({status: 0, stdout: `Wrote 6 frames to ${out}\n`, stderr: ''});
  expect(readdirSync(out)[6]).toBe('6-frame.json');
  expect(readMessages(out)).toEqual(DRIVE);
  expect(readdirSync(dirname(out))).toEqual(['out']);
});

test('passes stored bytes through when the format is the same', async () => {
  const [log, out] = [await writeLog(DRIVE, 'json'), newPath()];
  for (const name of ['1-frame.json', '3-frame.json'])
    writeFileSync(join(log, name), '\r\n', {flag: 'a'});
  await xviz('convert', log, out, '--format', 'json');
  expect(readFiles(out)).toEqual(readFiles(log));
});

test.each(['with', 'without'])(
  'a part keeps the map from before it, %s contents in the index',
  async mode => {
    const [log, out] = [await writeLog(), newPath()];
    const {timing} = JSON.parse(readFileSync(join(log, '0-frame.json')));
    if (mode === 'without') writeFileSync(join(log, '0-frame.json'), JSON.stringify({timing}));
    const args = [
      '--start',
      '+1',
      '--end',
      '11.5',
      '--streams',
      '/map,/pose',
      '--streams',
      '/typo'
    ];
    expect((await xviz('convert', log, out, ...args)).stderr).toBe(
      'xviz: warning: no frame holds /typo\n'
    );

    const [metadata, ...updates] = readMessages(out);
    expect(Object.keys(metadata.streams)).toEqual(['/pose', '/map']);
    expect(metadata.log_info.start_time).toBeCloseTo(11, 5);
    expect(metadata.log_info.end_time).toBe(11.5);
    const poseAt = time => update(time, {poses: frame(time).updates[0].poses});
    expect(updates).toEqual([DRIVE[1], poseAt(11), poseAt(11.5)]);
  }
);

test('a time range outside the log is an error that gives the range', async () => {
  const out = newPath();
  expect(await xviz('convert', await writeLog(), out, '--start', '1', '--end', '2')).toMatchObject({
    status: 1,
    stderr: 'xviz: no frame is in that time range; the log runs from 10 to 12 (+0 is its start)\n'
  });
  expect(readdirSync(dirname(out))).toEqual([]);
});

test("overwrites only with --force, and then only a log's own files", async () => {
  const [log, out] = [await writeLog([METADATA, frame(1)]), await writeLog(DRIVE, 'json')];
  writeFileSync(join(out, 'notes.txt'), 'mine');
  const before = readFiles(out);
  expect((await xviz('convert', log, out)).stderr).toBe(
    `xviz: ${out} already exists; add --force to replace it\n`
  );
  expect(readFiles(out)).toEqual(before);
  await xviz('convert', log, out, '--force');
  expect(readdirSync(out)).toEqual(['0-frame.json', '1-frame.glb', '2-frame.glb', 'notes.txt']);
});

test('never overwrites its own input, however it is spelled', async () => {
  const [log, link, file, linked] = [await writeLog(), newPath(), newPath('a.mcap'), makeFolder()];
  symlinkSync(log, link);
  symlinkSync(join(log, '2-frame.glb'), join(linked, '2-frame.glb'));
  await xviz('convert', log, file);
  const before = [readFiles(log), readFileSync(file)];
  const pairs = [
    [log, link],
    [join(log, '0-frame.json'), log],
    [log, join(log, '3-frame.glb')],
    [linked, log],
    [file, `${dirname(file)}/./a.mcap`]
  ];
  for (const [input, out] of pairs) {
    expect(await xviz('convert', input, out, '--force', '--format', 'json')).toMatchObject({
      status: 1,
      stderr: `xviz: writing ${out} would replace the input; give another name\n`
    });
  }
  expect([readFiles(log), readFileSync(file)]).toEqual(before);
});

test('skips an unreadable frame with a warning, or writes nothing under --strict', async () => {
  const [log, out] = [await writeLog(), newPath()];
  writeFileSync(join(log, '4-frame.glb'), 'junk');
  expect((await xviz('convert', log, out, '--strict')).status).toBe(1);
  expect(readdirSync(dirname(out))).toEqual([]);
  const {stdout, stderr} = await xviz('convert', log, out);
  expect(stdout).toMatch(/^Wrote 5 frames/);
  expect(stderr).toMatch(/^xviz: warning: 4-frame.glb: not XVIZ.*message skipped\n$/);
});

describe('an interrupted run', () => {
  /** The last frame never comes, and is asked for only after the first ones were written. */
  async function interrupt(signal) {
    const log = await writeLog([METADATA, ...Array.from({length: 12}, (_, time) => frame(time))]);
    const stalled = new AbortController();
    const server = await serveStatic({'/': log}, request => {
      if (request.url === '/13-frame.glb') stalled.abort();
      return request.url === '/13-frame.glb';
    });
    const out = newPath();
    const {child, done} = start('convert', `${server.url}/`, out);
    await once(stalled.signal, 'abort');
    child.kill(signal);
    return {...(await done.finally(server.close)), parent: dirname(out)};
  }

  test('leaves nothing after Ctrl-C', async () => {
    const {status, stderr, parent} = await interrupt('SIGINT');
    expect([status, stderr, readdirSync(parent)]).toEqual([130, 'xviz: interrupted\n', []]);
  });

  test('leaves only a hidden draft, which does not open, after a kill', async () => {
    const {parent} = await interrupt('SIGKILL');
    const names = readdirSync(parent);
    expect(names).toEqual([expect.stringMatching(/^\.xviz-partial-/)]);
    expect(readdirSync(join(parent, names[0]))).toContain('2-frame.glb');
    expect(await xviz('info', join(parent, names[0]))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('unfinished')
    });
  });
});
