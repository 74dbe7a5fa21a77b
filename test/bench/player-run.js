// One run of player.bench.js, in a process of its own. It prints its results as JSON.
import {pathToFileURL} from 'node:url';
import {XVIZPlayer} from '@xviz-loaders/player';

const {task, base, frames, warmUp, start, peerFile} = JSON.parse(process.argv[2]);
const RUNS = 5;

let bytes = 0;
const plainFetch = fetch;
globalThis.fetch = async (...args) => {
  const response = await plainFetch(...args);
  bytes += Number(response.headers.get('content-length'));
  return response;
};

function startMeter() {
  const [startMs, startBytes] = [performance.now(), bytes];
  return () => ({ms: performance.now() - startMs, bytes: bytes - startBytes});
}

const timeOf = frame => start + frame / 10;

/** @param countPoints How many lidar points a stream's value has. */
const isFrameAt = (time, frame, countPoints) =>
  Math.abs(frame?.vehiclePose?.timestamp - time) < 1e-3 &&
  countPoints(frame.streams['/lidar/points']) === 120_000;

function expectFrame({frame}, time, needsMap) {
  const isWanted = isFrameAt(time, frame, datum => datum.points.positions.length / 3);
  if (!isWanted || (needsMap && !frame.streams['/map'])) throw new Error(`Wrong frame at ${time}`);
}

async function seekOnce(count, options) {
  const time = timeOf(0.9 * count);
  const read = startMeter();
  const player = new XVIZPlayer(`${base}/${count}/`, {startTime: time, ...options});
  await new Promise(done => player.on('frame', done));
  const shown = read();
  expectFrame(player.getState(), time, false);
  if (!options) expectFrame(await player.whenLoaded(), time, true);
  const final = read();
  await player.close();
  return {shown, final};
}

const medianOf = results => results.toSorted((a, b) => a.ms - b.ms)[results.length >> 1];

const TASKS = {
  async seek(count) {
    const hasBackfill = base.endsWith('theirs');
    const results = [];
    for (let run = 0; run < RUNS; run++) {
      // One backfill is enough: it starts only once the frame is shown, and takes seconds.
      results.push(await seekOnce(count, hasBackfill && run < RUNS - 1 ? {backfill: false} : null));
      await new Promise(done => setTimeout(done, 50));
    }
    const finals = results.map(({final}) => final);
    return {
      shown: medianOf(results.map(({shown}) => shown)),
      final: hasBackfill ? finals.at(-1) : medianOf(finals)
    };
  },

  async play(count) {
    const player = new XVIZPlayer(`${base}/${count}/`);
    for (let frame = 0; frame < count; frame++) {
      player.seek(timeOf(frame));
      expectFrame(await player.whenLoaded(), timeOf(frame), true);
    }
    await player.close();
    return {};
  },

  async peer(count) {
    globalThis.requestAnimationFrame = callback => setTimeout(callback, 16);
    const {XVIZFileLoader} = await import(pathToFileURL(peerFile));
    const time = timeOf(0.9 * count);
    const read = startMeter();
    const log = new XVIZFileLoader({
      timingsFilePath: `${base}/${count}/0-frame.json`,
      getFilePath: index => `${base}/${count}/${index + 1}-frame.glb`,
      worker: false
    });
    let shown;
    let updates = 0;
    await new Promise((resolve, reject) => {
      log.on('error', (_, error) => reject(error));
      log.on('update', (_, {timestamp}) => {
        const isWanted = () =>
          isFrameAt(time, log.getCurrentFrame(), d => d.pointCloud.numInstances);
        if (!shown && timestamp >= time && isWanted()) shown = read();
        if (++updates > count) resolve();
      });
      log.seek(time + 0.01);
      log.connect();
    });
    log.close();
    return {shown};
  }
};

await TASKS[task](warmUp);
const result = await TASKS[task](frames);
console.log(JSON.stringify({...result, peakBytes: process.resourceUsage().maxRSS * 1024}));
