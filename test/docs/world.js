// What the examples' URLs and paths stand for: loopback servers, and logs of the simulated drive.
import {cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {delimiter, dirname, join} from 'node:path';
import {DemoSource} from '@xviz-loaders/demo';
import {XVIZMCAPWriter} from '@xviz-loaders/mcap';
import {XVIZServer} from '@xviz-loaders/server';
import {XVIZFileSource, XVIZLogWriter} from '@xviz-loaders/xviz';
import {fileName, makeDrive, withDrive} from '../../modules/kitti/test/write-drive.js';
import {makeTexturedLayer, serveLayers} from '../browser/i3s-service.js';
import {serveStatic} from '../support/static-server.js';
import {ROOT} from './markdown.js';

const ORIGIN = {longitude: -74, latitude: 40.7};
const KITTI = '2011_09_26/2011_09_26_drive_0005_sync';

export async function openWorld() {
  const root = mkdtempSync(join(tmpdir(), 'xviz-docs-'));
  const [home, hosted, bin] = ['home', 'hosted', 'bin'].map(name => join(root, name));
  for (const folder of [join(home, 'public'), hosted, bin]) mkdirSync(folder, {recursive: true});
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
  symlinkSync(join(ROOT, 'node_modules'), join(home, 'node_modules'));
  symlinkSync(join(ROOT, 'modules/cli/bin/xviz.js'), join(bin, 'xviz'));
  symlinkSync(join(ROOT, 'modules/layers/bin/copy-decoders.js'), join(bin, 'xviz-copy-decoders'));

  // Local logs are long enough to cut clips from. Hosted ones get played through, so are short.
  await writeDrive(home, {frames: 7, step: 2});
  await writeDrive(hosted, {frames: 5, step: 0.1});
  cpSync(join(home, 'drive'), join(home, 'logs/drive'), {recursive: true});
  cpSync(join(home, 'drive.mcap'), join(home, 'killed.mcap'));
  const seconds = [10, 12, 14, 16, 18, 20, 22];
  const kitti = {
    ...makeDrive(seconds.map(() => 0)),
    'oxts/timestamps.txt': seconds.map(time => `2011-09-26 13:00:${time}.000000000\n`).join('')
  };
  await withDrive(kitti, drive => cpSync(drive, join(home, KITTI), {recursive: true}));

  const texture = kitti[fileName('image_02', 0, 'png')];
  const center = [ORIGIN.longitude, ORIGIN.latitude, 0];
  const serveCity = serveLayers({city: makeTexturedLayer(center, 'png', texture)});
  const mounts = {
    '/': hosted,
    '/logs/': hosted,
    '/assets/': join(ROOT, 'modules/xviz/dist'),
    '/decoders/': join(ROOT, 'modules/viewer/dist/decoders')
  };
  const http = await serveStatic(mounts, (request, response) =>
    request.url === '/api/token' ? response.end('a-token') : serveCity(request, response)
  );

  const drive = new XVIZFileSource(join(hosted, 'drive'));
  const sockets = new XVIZServer({port: 0});
  sockets.serve(drive, {name: 'drive'});
  for (const name of [undefined, 'robot-7', 'xviz/robot-7']) {
    sockets.serve(drive, {name, live: true, delay: 0});
  }
  const ws = await sockets.listen();
  const hosts = [http.url, ws.url].map(url => new URL(url).host);

  return {
    root,
    http,
    hosts,
    path: [bin, dirname(process.execPath), process.env.PATH].join(delimiter),
    localize: code => localize(code, http.url, ws.url),
    /** A folder of its own for one example, with the logs that the manual names. */
    makeFolder() {
      const folder = mkdtempSync(join(root, 'example-'));
      cpSync(home, folder, {recursive: true});
      return folder;
    },
    async close() {
      await Promise.all([http.close(), sockets.close(), drive.close()]);
      rmSync(root, {recursive: true});
    }
  };
}

/** Points example addresses at our servers, and ports at free ones. It refuses any other address. */
export function localize(code, httpUrl, wsUrl) {
  return code
    .replace(/\b(http|ws)s?:\/\/([^\s/'"`?]+)/g, (url, scheme, host) => {
      if (!/^((\w+\.)?example\.com|localhost:\d+)$/.test(host)) {
        throw new Error(`refused: ${url} is neither example.com nor localhost`);
      }
      return scheme === 'ws' ? wsUrl : httpUrl;
    })
    .replace(/(?<=\bport: |\.listen\(|--port )\d+/g, '0')
    .replace(/(?<=--host |\bhost: ')[\w.]+/g, '127.0.0.1');
}

async function writeDrive(folder, {frames, step}) {
  const source = new DemoSource({origin: ORIGIN, lidarDensity: 0.02});
  const {start} = await source.getTimeRange();
  const messages = [await source.getMetadata()];
  for (let frame = 0; frame < frames; frame++) {
    const time = start + frame * step;
    for await (const {message} of source.read({start: time - 0.01, end: time + 0.01})) {
      messages.push(message);
    }
  }
  for (const writer of [
    new XVIZLogWriter(join(folder, 'drive')),
    new XVIZMCAPWriter(join(folder, 'drive.mcap'))
  ]) {
    for (const message of messages) await writer.write(message);
    await writer.close();
  }
}
