// Opens a simulated lidar log of 1,000 frames (120,000 points each, and a persistent map in the
// first) at 90%, over loopback HTTP, beside streetscape.gl's XVIZFileLoader.
//
// This process is the host. Each run is a fresh Node process (player-run.js) that first warms up on
// a log of 30 frames. Both sides decode on the main thread, which for GLB is the faster way.
// - Time runs from making the loader until it gives the wanted frame: the median of 5 for ours.
// - Bytes are the full sizes of all responses that had begun by then.
// - "Final" also waits for the persistent map to be certain. With an index from @xviz/io that takes
//   a backfill, which reads the log up to the frame.
// - Memory is the peak resident size of the process once it has had every frame of the log.
import {execFile} from 'node:child_process';
import {mkdtempSync, rmSync, writeFileSync} from 'node:fs';
import {createServer} from 'node:http';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {promisify} from 'node:util';
import io from '@xviz/io';
import {XVIZLogWriter} from '@xviz-loaders/xviz';
import {bundleWithStreetscape} from '../streetscape/peer.js';
import {encodeWithPeer} from '../support/peer-writer.js';
import {formatBytes, formatRatio, formatTarget, formatTime, printTable} from './measure.js';
import {lidarMessage} from './messages.js';

const [FRAMES, SHORT, WARM_UP] = [1000, 250, 30];
const TARGET = 50;
const START = 1_700_000_000;

const timeOf = frame => START + frame / 10;
const fromHere = path => fileURLToPath(new URL(path, import.meta.url));
const encode = message => Buffer.from(encodeWithPeer(message, 'glb'));

const road = {polylines: [{vertices: [0, 0, 0, 500, 0, 0]}]};
const map = {update_type: 'PERSISTENT', updates: [{timestamp: START, primitives: {'/map': road}}]};
const metadataOf = frames => ({
  version: '2.0.0',
  streams: {'/vehicle_pose': {}, '/lidar/points': {}, '/objects/shape': {}, '/map': {}},
  log_info: {start_time: START, end_time: timeOf(frames - 1)}
});

/** The index as each project's writer makes it. It does not depend on the number of points. */
async function writeIndexes(frames) {
  const indexes = {};
  const keepAs = kind => (name, data) => {
    if (name === '0-frame.json') indexes[kind] = Buffer.from(data);
  };
  const ours = new XVIZLogWriter(keepAs('ours'));
  const theirs = new io.XVIZBinaryWriter({writeSync: keepAs('theirs'), close() {}});
  await ours.write({type: 'xviz/metadata', data: metadataOf(frames)});
  theirs.writeMetadata(metadataOf(frames));
  for (let index = 0; index <= frames; index++) {
    const data = index === 0 ? map : lidarMessage(index - 1, 1);
    await ours.write({type: 'xviz/state_update', data});
    theirs.writeMessage(index, structuredClone(data));
  }
  await ours.close();
  theirs.close();
  return indexes;
}

const indexes = {};
for (const frames of [FRAMES, SHORT, WARM_UP]) indexes[frames] = await writeIndexes(frames);

// Frames differ only in their timestamps, so the host needs no 2 GB on disk.
const template = encode(lidarMessage(1));
const headLength = 20 + template.readUInt32LE(12);
const head = template.toString('latin1', 0, headLength);

function getFile(kind, frames, number) {
  if (number === 0) return [indexes[frames][kind]];
  if (number < 3) return [encode(number === 1 ? metadataOf(frames) : map)];
  const stamped = head.replaceAll(timeOf(1).toFixed(1), timeOf(number - 3).toFixed(1));
  return [Buffer.from(stamped, 'latin1'), template.subarray(headLength)];
}

const host = createServer((request, response) => {
  const [, kind, frames, name] = request.url.split('/');
  const parts = getFile(kind, Number(frames), Number.parseInt(name, 10));
  response.writeHead(200, {'content-length': parts.reduce((sum, part) => sum + part.length, 0)});
  for (const part of parts) response.write(part);
  response.end();
});
await new Promise(done => host.listen(0, '127.0.0.1', done));

const folder = mkdtempSync(join(tmpdir(), 'xviz-player-bench-'));
const peerFile = join(folder, 'peer.mjs');
writeFileSync(peerFile, await bundleWithStreetscape(fromHere('../streetscape/file-loader.js')));

async function run(task, kind, frames = FRAMES) {
  const base = `http://127.0.0.1:${host.address().port}/${kind}`;
  const settings = {task, base, frames, warmUp: WARM_UP, start: START, peerFile};
  const args = [fromHere('player-run.js'), JSON.stringify(settings)];
  return JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
}

try {
  const peer = await run('peer', 'theirs');
  const ours = await run('seek', 'ours');
  const theirs = await run('seek', 'theirs');
  const toRow = (name, {ms, bytes}) => ({
    'Until the frame at 90%': name,
    time: formatTime(ms * 1000),
    'less time': formatRatio(peer.shown.ms / ms),
    bytes: formatBytes(bytes),
    'fewer bytes': formatRatio(peer.shown.bytes / bytes),
    target: formatTarget(Math.min(peer.shown.ms / ms, peer.shown.bytes / bytes), TARGET)
  });
  printTable('Seeking in a log of 1,000 lidar frames', [
    {...toRow('streetscape.gl XVIZFileLoader', peer.shown), target: ''},
    toRow('XVIZPlayer, our index: shown and final', ours.final),
    toRow('XVIZPlayer, index of @xviz/io: shown', theirs.shown),
    toRow('XVIZPlayer, index of @xviz/io: final', theirs.final)
  ]);

  const peaks = async (name, task, kind, long) => ({
    'Peak memory': name,
    [`${SHORT} frames`]: formatBytes((await run(task, kind, SHORT)).peakBytes),
    [`${FRAMES} frames`]: formatBytes((long ?? (await run(task, kind))).peakBytes)
  });
  printTable('Memory', [
    await peaks('streetscape.gl XVIZFileLoader', 'peer', 'theirs', peer),
    await peaks('XVIZPlayer, playing it all', 'play', 'ours'),
    await peaks('XVIZPlayer, seeking with a backfill', 'seek', 'theirs', theirs)
  ]);
} finally {
  host.close();
  rmSync(folder, {recursive: true});
}
