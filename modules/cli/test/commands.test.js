import {once} from 'node:events';
import {rmSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {serveStatic} from '../../../test/support/static-server.js';
import {dataPath, describeWithData} from '../../../test/support/test-data.js';
import {Terminal} from '../src/terminal/terminal.js';
import {
  DRIVE,
  frame,
  METADATA,
  makeFolder,
  parseLines,
  start,
  update,
  writeLog,
  xviz
} from './support.js';

function writeFile(text) {
  const file = join(makeFolder(), 'log.bin');
  writeFileSync(file, text);
  return file;
}

describe('the command line', () => {
  test('help lists the commands and their options, with examples', async () => {
    expect((await xviz('--help')).stdout).toMatch(/validate {2}.*Examples:\n {2}xviz info/s);
    expect((await xviz('convert', '-h')).stdout).toMatch(
      /--start <time>.*Examples:\n {2}xviz convert/s
    );
  });

  test.each([
    [['constructor'], 2, 'there is no command "constructor"; see xviz --help'],
    [['info'], 2, '<log> is missing; see xviz info --help'],
    [['info', 'a', '--jsn'], 2, 'there is no option --jsn; see xviz info --help'],
    [['dump', 'a', '--start', '--end', '1'], 2, '--start needs a value; see xviz dump --help'],
    [['info', 'nowhere'], 1, 'there is no file or folder at nowhere']
  ])('%j is one line of error', async (args, status, words) => {
    expect(await xviz(...args)).toEqual({status, stdout: '', stderr: `xviz: ${words}\n`});
  });

  test('text from a log reaches no terminal as control codes', async () => {
    const name = '/\x1b[2J\x9b\u202e\n';
    const log = await writeLog([update(1, {primitives: {[name]: {circles: [{}]}}})]);
    const results = await Promise.all(
      ['info', 'dump', 'validate'].map(command => xviz(command, log))
    );
    for (const {stdout} of results) {
      expect(stdout).toContain('/\\u001b[2J\\u009b\\u202e');
      expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    }
    expect(Object.keys(JSON.parse(results[1].stdout).data.updates[0].primitives)).toEqual([name]);
  });

  test('progress is drawn only on a terminal, and is cleared before a warning', () => {
    const draw = isTTY => {
      const written = [];
      const stream = {isTTY, columns: 80, on() {}, write: text => written.push(text)};
      const terminal = new Terminal(stream, stream, 'xterm');
      terminal.showProgress(0.25, '3 frames');
      terminal.warn({message: 'careful'});
      return written.join('');
    };
    expect(draw(true)).toBe(
      '\r\x1b[K██████░░░░░░░░░░░░░░░░░░  25%  3 frames\r\x1b[Kxviz: warning: careful\n'
    );
    expect(draw(false)).toBe('xviz: warning: careful\n');
  });
});

describe('info', () => {
  test("shows the time range, the frames, and each stream's kind, rate and size", async () => {
    const {stdout} = await xviz('info', await writeLog(DRIVE, 'json'));
    expect(stdout).toMatch(
      /^Version +2.0.0\nStart +10\nEnd +12\nDuration +2 s\nFrames +6 at 2.0 Hz\n/
    );
    expect(
      stdout
        .split('\n')
        .slice(7)
        .map(line => line.split(/ {2,}/))
    ).toEqual([
      ['Stream', 'Kind', 'Updates', 'Rate', 'Size'],
      ['/map', 'polyline', '1', '-', '65 B'],
      ['/pose', 'pose', '5', '2.0 Hz', '314 B'],
      ['/speed', 'time_series (undeclared)', '5', '2.0 Hz', '399 B'],
      ['/unused', 'text', '0', '-', '0 B'],
      ['']
    ]);
  });

  test('reads a URL, and warns once for all the missing frames', async () => {
    const log = await writeLog();
    for (const name of ['4-frame.glb', '5-frame.glb']) rmSync(join(log, name));
    const server = await serveStatic({'/drive/': log});
    const {stdout, stderr} = await xviz('info', `${server.url}/drive/`, '--json').finally(
      server.close
    );
    expect(JSON.parse(stdout)).toMatchObject({start: 10, end: 12, frames: 4, formats: ['glb']});
    expect(stderr).toBe(
      'xviz: warning: 4-frame: the frame is missing; frame skipped\nxviz: 1 more warning like those above\n'
    );
  });
});

describe('dump', () => {
  test('prints JSON lines, which are a log again', async () => {
    const {stdout} = await xviz('dump', await writeLog(DRIVE, 'protobuf'));
    expect(parseLines(stdout).map(message => message.data)).toEqual(DRIVE);
    expect((await xviz('dump', writeFile(stdout))).stdout).toBe(stdout);
  });

  test('a closed pipe is no error', async () => {
    const line = `${JSON.stringify(update(1, {no_data_streams: ['x'.repeat(100_000)]}))}\n`;
    const {child, done} = start('dump', writeFile(line.repeat(50)));
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await done).toMatchObject({status: 0, stderr: ''});
  });

  test('prints the whole messages of a file that is cut short, and then fails', async () => {
    const {status, stdout, stderr} = await xviz(
      'dump',
      writeFile(`${JSON.stringify(frame(1))}{"upd`)
    );
    expect([status, parseLines(stdout).length]).toEqual([1, 1]);
    expect(stderr).toMatch(/^xviz: [^\n]*\n$/);
  });
});

describe('validate', () => {
  test.each(['glb', 'json', 'protobuf'])('passes a clean log in %s', async format => {
    const cleared = update(13, {primitives: {}}, 'COMPLETE_STATE');
    expect(await xviz('validate', await writeLog([...DRIVE, cleared], format))).toEqual({
      status: 0,
      stdout: 'No faults in 8 messages\n',
      stderr: ''
    });
  });

  test('lists schema faults, diagnostics and missing frames with their place', async () => {
    const bad = update(1, {primitives: {'/a': {polygons: [{vertices: [[0, 0, 0], null]}]}}});
    const log = await writeLog([METADATA, bad, frame(2), frame(3)]);
    rmSync(join(log, '3-frame.glb'));
    writeFileSync(join(log, '1-frame.glb'), '{"type":"xviz/metadata","data":{"version":2}}');
    const {status, stdout} = await xviz('validate', log);
    expect([status, ...stdout.trim().split('\n')]).toEqual([
      1,
      'metadata: data.version: expected text, got 2',
      '2-frame.glb: data.updates[0].primitives["/a"].polygons[0].vertices[1]: expected 3 numbers, got null',
      '2-frame.glb: /a polygon 0: vertex 1 is null; polygon skipped',
      '3-frame: the frame is missing; frame skipped',
      '4 faults in 3 messages'
    ]);
  });

  test('folds a fault that every frame has, except in JSON', async () => {
    const log = await writeLog([1, 2, 3, 4, 5].map(time => update(time, {})));
    expect((await xviz('validate', log)).stdout).toMatch(
      /^(.*\n){3}5 faults in 5 messages; --all lists the other 2\n$/
    );
    const faults = parseLines((await xviz('validate', log, '--json')).stdout);
    expect(faults[4]).toMatchObject({
      place: '6-frame.glb',
      code: 'missing-field',
      path: 'data.updates[0]'
    });
  });

  test('checks a part of a message against a named schema', async () => {
    const file = writeFile('{"fill_color": "#12"}');
    const {status, stdout} = await xviz('validate', file, '--schema', 'style/object_value');
    expect(status).toBe(1);
    expect(stdout).toContain('fill_color: expected #rgb');
  });
});

describeWithData('a raw KITTI drive', () => {
  test('is a log, and converts to one with no faults', async () => {
    const drive = dataPath('kitti', '2011_09_26', '2011_09_26_drive_0005_sync');
    const out = join(makeFolder(), 'drive');
    expect((await xviz('convert', drive, out, '--end', '+0.25')).stdout).toBe(
      `Wrote 3 frames to ${out}\n`
    );
    expect((await xviz('validate', out)).stdout).toBe('No faults in 4 messages\n');
  });
});
