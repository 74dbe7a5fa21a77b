import {once} from 'node:events';
import {cpSync, mkdirSync, rmSync, symlinkSync} from 'node:fs';
import {request} from 'node:http';
import {join} from 'node:path';
import {makeFolder, newPath, readTimes, start, writeLog, xviz} from './support.js';

const TIMES = [10, 10, 10.5, 11, 11.5, 12];

async function serve(...args) {
  const command = start('serve', '--port', '0', ...args);
  return {...command, url: await command.heard(/ws:\S+(?=\n)/)};
}

/** The HTTP status with which a page of this origin is answered. */
async function shakeHands(url, origin) {
  const headers = {
    origin,
    connection: 'upgrade',
    upgrade: 'websocket',
    'sec-websocket-version': 13,
    'sec-websocket-key': Buffer.alloc(16).toString('base64')
  };
  const asking = request(url.replace('ws', 'http'), {headers}).end();
  const [response] = await Promise.race([once(asking, 'upgrade'), once(asking, 'response')]);
  response.socket.destroy();
  return response.statusCode;
}

test('serves the simulated drive on loopback by default, until Ctrl-C', async () => {
  const {url, stop} = await serve();
  const times = await readTimes(url, '--streams', '/vehicle_pose', '--end', '+0.15');
  expect(times).toEqual([1700000000, 1700000000.1]);
  expect(await stop()).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^Serving the simulated drive at ws:\/\/127.0.0.1:\d+\n$/),
    stderr: ''
  });
});

test("takes xvizserver's flags: its format names, and a delay in milliseconds", async () => {
  const flags = ['--format', 'BINARY_PBE', '--live', '--delay', '30', '-v'];
  const {url, heard} = await serve('-d', await writeLog(), ...flags);
  const {stdout, stderr} = await xviz('info', url, '--json');
  expect(JSON.parse(stdout)).toMatchObject({formats: ['protobuf'], frames: 6});
  expect(stderr).toContain('live session');
  expect(await heard(/client 1 \w+/)).toBe('client 1 connected');
});

test('serves the logs of several folders by path, MCAP too', async () => {
  const [first, second, log] = [makeFolder(), makeFolder(), await writeLog()];
  cpSync(log, join(first, 'day/a'), {recursive: true});
  await xviz('convert', log, join(second, 'b.mcap'));
  const {url} = await serve('-d', first, '--directory', second);
  expect(await readTimes(`${url}/day/a`)).toEqual(TIMES);
  expect(await readTimes(`${url}/b.mcap`)).toEqual(TIMES);
});

test('follows no symbolic link out of its folder', async () => {
  const [root, outside, file] = [makeFolder(), await writeLog(), newPath('a.mcap')];
  await xviz('convert', outside, file);
  symlinkSync(outside, join(root, 'folder'));
  symlinkSync(file, join(root, 'a.mcap'));
  mkdirSync(join(root, 'kitti/oxts/data'), {recursive: true});
  symlinkSync(outside, join(root, 'kitti/image_02'));
  const holed = join(root, 'holed');
  cpSync(outside, holed, {recursive: true});
  rmSync(join(holed, '7-frame.glb'));
  symlinkSync(join(outside, '7-frame.glb'), join(holed, '7-frame.glb'));

  const {url, heard} = await serve('-d', root);
  for (const name of ['folder', 'a.mcap', 'kitti']) {
    await expect(readTimes(`${url}/${name}`)).rejects.toThrow('there is no log');
  }
  await heard(/image_02 is a link that leads out/);
  expect(await readTimes(`${url}/holed`)).toEqual([10, 10, 10.5, 11, 11.5]);
  expect(await readTimes((await serve(holed)).url)).toEqual([10, 10, 10.5, 11, 11.5]);
});

test('lets in the pages of allowed origins only', async () => {
  const {url} = await serve(await writeLog(), '--allow-origin', 'https://Fleet.example.com:443/');
  expect(await shakeHands(url, 'https://fleet.example.com')).toBe(101);
  expect(await shakeHands(url, 'https://other.example.com')).toBe(403);
});

test.each([
  [['nowhere'], 1, 'there is no file or folder at nowhere'],
  [['-d', 'nowhere'], 1, 'there is no folder at nowhere'],
  [['--delay', 'soon'], 2, '--delay takes milliseconds, 0 or more, and not "soon"'],
  [['--host', ''], 2, '--host needs a value'],
  [['--allow-origin', 'example.com'], 2, '--allow-origin takes * or one like']
])('%j is refused before anything is served', async (args, status, words) => {
  expect(await xviz('serve', '--port', '0', ...args)).toEqual({
    status,
    stdout: '',
    stderr: expect.stringContaining(words)
  });
});
