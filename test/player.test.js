// The player and the streetscape.gl loaders, with real files, hosts and sockets.
import {execFile} from 'node:child_process';
import {mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {promisify} from 'node:util';
import {MCAPSource, XVIZMCAPWriter} from '@xviz-loaders/mcap';
import {XVIZFileLoader, XVIZLiveLoader, XVIZPlayer, XVIZStreamLoader} from '@xviz-loaders/player';
import {XVIZServer} from '@xviz-loaders/server';
import {XVIZFileSource, XVIZLogWriter} from '@xviz-loaders/xviz';
import {counting, persistent, shown, until, update} from '../modules/player/test/support/logs.js';
import {serveStatic} from './support/static-server.js';
import {dataPath, describeWithData, REAL_LOGS} from './support/test-data.js';

const METADATA = {version: '2.0.0', streams: {'/a': {category: 'PRIMITIVE'}}};
const HEAD = {type: 'xviz/metadata', data: METADATA};
const MESSAGES = [HEAD, persistent(0, {'/map': 7}), ...counting(200)];

const folder = mkdtempSync(join(tmpdir(), 'xviz-player-'));
const path = name => join(folder, name);
const toFile = (file, name) => new File([readFileSync(path(file))], name);
const server = new XVIZServer({port: 0});
const opened = [];
let host;
let serverUrl;

function keep(closable) {
  opened.push(closable);
  return closable;
}

beforeAll(async () => {
  for (const writer of [new XVIZLogWriter(path('log')), new XVIZMCAPWriter(path('log.mcap'))]) {
    for (const message of MESSAGES) await writer.write(message);
    await writer.close();
  }
  const lines = MESSAGES.map(message => JSON.stringify(message)).join('\n');
  writeFileSync(path('cut.jsonl'), lines.slice(0, -20));
  writeFileSync(path('download'), readFileSync(path('log.mcap')));
  const {contents: _, ...oldIndex} = JSON.parse(readFileSync(path('log/0-frame.json')));
  host = await serveStatic({'/': folder, '/old/': path('log')}, (request, response) => {
    return request.url === '/old/0-frame.json' && response.end(JSON.stringify(oldIndex));
  });
  server.serve(new XVIZFileSource(path('log')), {name: 'log'});
  serverUrl = (await server.listen()).url;
});
beforeEach(() => host.requests.splice(0));
afterEach(() => Promise.all(opened.splice(0).map(each => each.close())));
afterAll(async () => {
  await Promise.all([host.close(), server.close()]);
  rmSync(folder, {recursive: true});
});

test.each([
  ['a folder by URL', () => `${host.url}/log/`],
  ['a folder by a URL with no slash', () => new URL(`${host.url}/log`)],
  ['a folder whose index has no contents', () => `${host.url}/old/`],
  ['a folder by path', () => path('log')],
  ['a dropped folder', () => readdirSync(path('log')).map(name => toFile(`log/${name}`, name))],
  ['a file of messages that is cut short', () => path('cut.jsonl')],
  ['a log session', () => `${serverUrl}/log`],
  ['MCAP by URL', () => `${host.url}/log.mcap?signature=1`],
  ['MCAP by a URL that does not say so', () => `${host.url}/download`],
  ['MCAP by a path that does not say so', () => path('download')],
  ['MCAP as a dropped file with another name', () => [toFile('log.mcap', 'log.json')]],
  ['JSON that is called MCAP', () => toFile('cut.jsonl', 'log.mcap')]
])('seeks in %s', async (_, locate) => {
  const player = keep(new XVIZPlayer(locate(), {sources: [MCAPSource], bufferAhead: 1}));
  for (const frame of [180, 30, 35, 0]) {
    player.seek(frame / 10 + 0.05);
    await player.whenLoaded();
    expect(shown(player)).toEqual({'/map': 7, '/a': frame});
  }
});

test.each([
  ['a URL', () => `${host.url}/download`],
  ['a path', () => path('log.mcap')],
  ['a File', () => toFile('log.mcap', 'log.mcap')]
])('MCAP as %s, with no source for it, says what to pass', async (_, locate) => {
  await expect(keep(new XVIZPlayer(locate())).whenLoaded()).rejects.toMatchObject({
    code: 'missing-source',
    message: expect.stringContaining('sources: [MCAPSource]')
  });
});

test('a source is chosen by name when the first bytes cannot be read', async () => {
  const player = keep(new XVIZPlayer(`${host.url}/absent.MCAP`, {sources: [MCAPSource]}));
  await expect(player.whenLoaded()).rejects.toThrow('absent.MCAP');
  expect(player.source).toBeInstanceOf(MCAPSource);
});

test.each(['log/', 'log.mcap'])('headers and limits reach the source of %s', async name => {
  const core = {fetch: {headers: {authorization: 'Bearer 1'}}};
  const open = xviz =>
    keep(new XVIZPlayer(`${host.url}/${name}`, {sources: [MCAPSource], loadOptions: {core, xviz}}));
  await open({}).whenLoaded();
  const tokens = host.requests.map(({headers}) => headers.authorization);
  expect(new Set(tokens)).toEqual(new Set(['Bearer 1']));
  await expect(open({maxMessageBytes: 9}).whenLoaded()).rejects.toMatchObject({code: 'limit'});
});

test('decodes in workers', async () => {
  const options = {startTime: 5, bufferAhead: 1, loadOptions: {xviz: {worker: true}}};
  const player = keep(new XVIZPlayer(path('log'), options));
  await player.whenLoaded();
  expect(shown(player)).toEqual({'/map': 7, '/a': 50});
});

test('follows a channel, says when the server is away, and goes on when it is back', async () => {
  const first = new XVIZServer({port: 0});
  first.openChannel(METADATA).publish(update(100, {'/a': 1}));
  const {url, port} = await first.listen();
  const player = keep(new XVIZPlayer(url));
  expect(await player.whenLoaded()).toMatchObject({isLive: true, connection: 'open', time: 100});
  await first.close();
  await until(player, state => state.connection === 'retrying');

  const second = keep(new XVIZServer({port}));
  second.openChannel(METADATA).publish(update(101, {'/a': 2}));
  await second.listen();
  await until(player, state => state.time === 101);
  expect(shown(player)).toEqual({'/a': 2});
});

test('a process ends by itself once its players are closed, failed or paused', async () => {
  const script = `
    import {XVIZPlayer} from '@xviz-loaders/player';
    const [socket, log, absent] = process.argv.slice(1);
    new XVIZPlayer(absent, {autoPlay: true}).whenLoaded();
    new XVIZPlayer(socket).close();
    new XVIZPlayer(log);
    const player = new XVIZPlayer(socket, {autoPlay: true, loop: true});
    await player.whenLoaded();
    player.seek(19);
    await player.close();
    console.log(player.getState().connection);`;
  const args = ['--input-type=module', '-e', script, `${serverUrl}/log`, path('log'), path('no')];
  const output = await promisify(execFile)(process.execPath, args, {timeout: 100_000});
  expect(output).toEqual({stdout: 'closed\n', stderr: ''});
});

describe("streetscape.gl's loaders", () => {
  const next = (log, type) => new Promise(done => log.on(type, (...args) => done(args)));
  const centerOf = log => log.getCurrentFrame().streams['/a'].features[0].center[0];
  const makeFileLoader = (name = 'old/0-frame.json') =>
    new XVIZFileLoader({
      timingsFilePath: `${host.url}/${name}`,
      getFilePath: index => `${host.url}/log/${index + 1}-frame.glb?frame=${index}`
    });

  test('the file loader has the events and the memoised getters', async () => {
    const log = keep(makeFileLoader());
    const {getCurrentFrame, getStreams, getMetadata, getBufferedTimeRanges} = log;
    expect([getCurrentFrame(), getMetadata(), log.isOpen()]).toEqual([null, undefined, false]);
    const removed = () => log.close();
    log.on('update', removed).off('update', removed);
    const events = Promise.all(['ready', 'update', 'finish', 'done'].map(type => next(log, type)));
    log.connect();
    expect((await events).map(([type, value]) => [type, value?.type])).toEqual([
      ['ready', 'METADATA'],
      ['update', 'TIMESLICE'],
      ['finish', 'DONE'],
      ['done', undefined]
    ]);
    expect(host.requests.at(-1).url).toMatch(/^\/log\/\d+-frame\.glb\?frame=\d+$/);

    log.seek(3);
    const read = () => [getCurrentFrame(), getStreams(), getMetadata(), getBufferedTimeRanges()];
    const before = read();
    log.seek(3.01);
    expect(read().map((value, index) => value === before[index])).toEqual([true, true, true, true]);
    expect([centerOf(log), getStreams()['/a'].length, before[3]]).toEqual([30, 200, [[0, 19.9]]]);
    expect(log.getStreamsMetadata()['/map'].primitive_type).toBe('CIRCLE');

    log.updateStreamSettings({'/map': false});
    expect(log.getStreamSettings()).toEqual({'/a': true, '/map': false});
    log.close();
    await log.connect();
    await log.player.whenLoaded();
    expect([centerOf(log), Object.keys(getCurrentFrame().streams)]).toEqual([30, ['/a']]);
  });

  test('the file loader names a missing index', async () => {
    const log = keep(makeFileLoader('absent.json'));
    const failed = next(log, 'error');
    await log.connect();
    expect((await failed)[1].message).toMatch(/cannot read timingsFilePath .*: HTTP 404$/);
  });

  test('the stream loader sends its parameters, and starts at its timestamp', async () => {
    const {WebSocket} = await import('ws');
    const urls = [];
    class WebSocketClass extends WebSocket {
      constructor(url) {
        super(url);
        urls.push(url);
      }
    }
    const serverConfig = {serverUrl, defaultLogLength: 20, queryParams: {token: 'a&b'}};
    const options = {logGuid: 'log', timestamp: 12, bufferLength: 4, car: 7, worker: true};
    const log = keep(new XVIZStreamLoader({...options, serverConfig, WebSocketClass}));
    await log.connect();
    await log.player.whenLoaded();
    expect(Object.fromEntries(new URL(urls[0]).searchParams)).toEqual({
      log: 'log',
      profile: 'default',
      duration: '20',
      timestamp: '12',
      token: 'a&b',
      car: '7',
      session_type: 'LOG',
      xviz_loaders: '1'
    });
    expect([centerOf(log), log.getBufferStartTime(), log.getBufferEndTime()]).toEqual([
      120, 10, 14
    ]);
  });

  test('the live loader stays where it is sent until that time leaves its buffer', async () => {
    const channel = keep(server.openChannel(METADATA, {name: 'robot'}));
    const serverConfig = {serverUrl: `${serverUrl}/robot`};
    const log = keep(new XVIZLiveLoader({logGuid: 'mock', bufferLength: 6, serverConfig}));
    await log.connect();
    async function publish(...times) {
      for (const time of times) {
        const updated = next(log, 'update');
        channel.publish(update(time, {'/a': time}));
        await updated;
      }
    }
    await publish(1, 2, 3, 4, 5);
    expect([centerOf(log), log.getBufferStartTime(), log.getBufferEndTime()]).toEqual([5, 1, 7]);
    log.seek(log.getLogStartTime());
    expect(centerOf(log)).toBe(5);
    log.seek(3);
    await publish(6, 7, 8, 9);
    expect(centerOf(log)).toBe(3);
    await publish(10);
    expect(centerOf(log)).toBe(10);
  });

  test('a socket loader gives up after its retries', async () => {
    const refusing = keep(await serveStatic({}));
    const serverConfig = {serverUrl: refusing.url.replace('http', 'ws'), retryAttempts: 1};
    const log = keep(new XVIZLiveLoader({serverConfig}));
    const failed = next(log, 'error');
    await log.connect();
    expect([(await failed)[1].code, refusing.requests.length]).toEqual(['connection-failed', 2]);
  });
});

describeWithData('real logs', () => {
  const outline = ({frame}) =>
    Object.entries(frame.streams)
      .map(([name, datum]) => `${name} ${datum.time ?? datum[0].time}`)
      .sort();

  test.each(REAL_LOGS)('stepping through %s gives the frames that seeks give', async name => {
    const location = dataPath('xviz', name);
    const player = keep(new XVIZPlayer(location, {maxBytes: 8e6}));
    let last = outline(await player.whenLoaded());
    for (let step = 0; step < 2; step++) {
      player.step();
      const stepped = await player.whenLoaded();
      const sought = await keep(new XVIZPlayer(location, {startTime: stepped.time})).whenLoaded();
      expect(outline(stepped)).not.toEqual(last);
      expect(outline(sought)).toEqual(outline(stepped));
      last = outline(stepped);
    }
  });
});
