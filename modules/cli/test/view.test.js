import {once} from 'node:events';
import {readFileSync, rmSync, symlinkSync, writeFileSync} from 'node:fs';
import {request} from 'node:http';
import {basename, dirname, join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {serveStatic} from '../../../test/support/static-server.js';
import {dataPath, describeWithData} from '../../../test/support/test-data.js';
import {
  afterTest,
  newPath,
  readTimes,
  start,
  startScript,
  startServer,
  startWith,
  writeLog,
  xviz
} from './support.js';

const TIMES = [10, 10, 10.5, 11, 11.5, 12];

/** The page, and the log's address as the page will resolve it. */
async function whenServed(command) {
  const page = new URL(await command.heard(/^http:\S+(?=\n)/));
  return {...command, page, log: new URL(page.searchParams.get('log') ?? '', page).href};
}

const view = (...args) => whenServed(start('view', '--no-open', '--port', '0', ...args));

/** Unlike `fetch`, this sends the path and the headers as they are given. */
async function getStatus({port}, path, headers = {}) {
  const [response] = await once(
    request({host: '127.0.0.1', port, path, headers}).end(),
    'response'
  );
  response.destroy();
  return response.statusCode;
}

test('with no log and no browser, it prints the URL and serves the viewer until Ctrl-C', async () => {
  const {page, stop} = await whenServed(startWith({}, 'view', '--port', '0'));
  expect(await (await fetch(page)).text()).toContain('<title>XVIZ Viewer</title>');
  const {headers} = await fetch(new URL('decoders/draco_decoder.wasm', page), {method: 'HEAD'});
  expect(headers.get('content-type')).toBe('application/wasm');
  expect(await stop()).toMatchObject({status: 0, stdout: `http://127.0.0.1:${page.port}/\n`});
});

test('serves the frames of a folder, and no other file', async () => {
  const [folder, other] = [await writeLog(), await writeLog()];
  writeFileSync(join(folder, 'notes.txt'), 'mine');
  symlinkSync(join(other, '2-frame.glb'), join(folder, '9-frame.glb'));
  const {page, log} = await view(folder);
  expect(await readTimes(log)).toEqual(TIMES);

  const {pathname} = new URL(log);
  const sibling = `${basename(other)}/2-frame.glb`;
  const names = ['', 'notes.txt', '9-frame.glb', `../${sibling}`, `..%2f${sibling}`, '%'];
  for (const name of names) expect(await getStatus(page, pathname + name)).toBe(404);
  expect(await getStatus(page, '/../package.json')).toBe(403);
  expect(await getStatus(page, `${pathname}2-frame.glb`, {host: 'localhost.example.com'})).toBe(
    403
  );
  expect(await getStatus(page, '/', {host: `localhost:${page.port}`})).toBe(200);
});

test('serves an MCAP file in ranges, whatever its name, and not its neighbours', async () => {
  const file = newPath('.día #1 100%.mcap');
  await xviz('convert', await writeLog(), file);
  writeFileSync(join(dirname(file), 'other'), 'mine');
  const {page, log} = await view(file);
  const response = await fetch(log, {headers: {range: 'bytes=-8'}});
  expect(response.status).toBe(206);
  expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([
    ...readFileSync(file).subarray(-8)
  ]);
  expect(await readTimes(log)).toEqual(TIMES);
  expect(await getStatus(page, '/log/other')).toBe(404);
});

test('opens a folder with no index and a gap', async () => {
  const folder = await writeLog();
  for (const name of ['0-frame.json', '4-frame.glb']) rmSync(join(folder, name));
  expect(await readTimes((await view(folder)).log)).toEqual([10, 10, 11, 11.5, 12]);
});

test('relays a URL from its own origin, to its own page only, and keeps the query to itself', async () => {
  const host = await serveStatic({'/drive/': await writeLog()});
  afterTest(host.close);
  const {page, log} = await view(`${host.url}/drive/?token=secret`);
  expect(log).toBe(`ws://${page.host}/log/drive`);
  expect(await readTimes(log)).toEqual(TIMES);
  const upgrade = {connection: 'upgrade', upgrade: 'websocket'};
  expect(await getStatus(page, '/log/drive', {...upgrade, host: 'example.com'})).toBe(401);
  expect(await getStatus(page, '/log/drive', {...upgrade, origin: 'http://localhost'})).toBe(401);
});

test('hands a ws address and the tiles to the page', async () => {
  const {url} = await startServer(() => {});
  const query = {log: `${url}/a?b=1&c=2`, tiles: `${url.replace('ws', 'http')}/0?token=a+b`};
  const {page} = await view(query.log, '--tiles', query.tiles);
  expect(Object.fromEntries(page.searchParams)).toEqual(query);
});

test('a log that does not open, or a port in use, is an error', async () => {
  const {port} = await startServer(() => {});
  expect((await xviz('view', 'nowhere', '--no-open', '--port', '0')).stderr).toBe(
    'xviz: there is no file or folder at nowhere\n'
  );
  expect((await xviz('view', '--no-open', '--port', `${port}`)).stderr).toBe(
    `xviz: cannot listen on 127.0.0.1:${port}: the port is in use\n`
  );
});

test('npm start takes a path from where it was typed', async () => {
  const folder = await writeLog();
  const script = fileURLToPath(new URL('../scripts/start.js', import.meta.url));
  const command = startScript(script, ['.', '--no-open', '--port', '0'], {env: {INIT_CWD: folder}});
  expect(await readTimes((await whenServed(command)).log)).toEqual(TIMES);
});

describeWithData('a raw KITTI drive', () => {
  test('is converted as the page asks for it', async () => {
    const {log} = await view(dataPath('kitti', '2011_09_26', '2011_09_26_drive_0005_sync'));
    expect(log).toMatch(/\/log\/2011_09_26_drive_0005_sync$/);
    expect(await readTimes(log, '--streams', '/vehicle_pose', '--end', '+0.25')).toHaveLength(3);
  });
});
