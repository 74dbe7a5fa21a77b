// XVIZLayer beside streetscape.gl's LogViewer in Chromium, each with its own loader, on the same GLB
// files from a loopback server, in a canvas of 640 by 480 with a camera that follows the vehicle.
//
// Rendering is in software here, so WebGL's draw calls are counted and then skipped for both. All the
// rest is real: uploads, uniforms and shader compilation. A contender that draws too little fails.
//
// - First picture: from making the loader until the task that first draws the log's main stream has
//   ended, in a new page. "Elapsed" is by the clock, which includes waiting for the software GPU to
//   compile shaders. "Main thread" is that thread's CPU time. The peer runs with its workers and
//   without, and its better time counts.
// - Played frame: Chromium's ScriptDuration, in thread CPU time, while the loaded log is stepped
//   through, for each frame drawn. Every step changes all the data. Decoding is in the other benchmarks.
//
// Both figures include what deck.gl costs with no layer at all: its device, viewport and render pass.
// The peer also draws its model of a car, which cannot be turned off.
//
// The contenders take turns in one browser, and each figure is a median.
import {setTimeout as sleep} from 'node:timers/promises';
import {fileURLToPath} from 'node:url';
import {bundleWithStreetscape, CHROMIUM_ARGS} from '../streetscape/peer.js';
import {bundleForBrowser, launchChromium} from '../support/chromium.js';
import {encodeWithPeer} from '../support/peer-writer.js';
import {serveStatic} from '../support/static-server.js';
import {dataPath, hasData} from '../support/test-data.js';
import {formatRatio, formatTarget, formatTime, median, printTable} from './measure.js';
import {objectsMessage} from './messages.js';

const ROUNDS = 3;
const FRAMES = 8;
const WARM_UP_STEPS = 32;
const STEPS = 24;
const PATIENCE_SECONDS = 120;
const here = name => fileURLToPath(new URL(name, import.meta.url));

function makeObjectsLog() {
  const messages = Array.from({length: FRAMES}, (_, frame) => objectsMessage(frame));
  const times = messages.map(message => message.updates[0].timestamp);
  const declare = (primitive_type, stream_style) => ({
    category: 'PRIMITIVE',
    primitive_type,
    coordinate: 'IDENTITY',
    stream_style
  });
  const streams = {
    '/vehicle_pose': {category: 'POSE'},
    '/objects/shape': declare('POLYGON', {extruded: true}),
    '/objects/path': declare('POLYLINE', {stroke_width: 0.1}),
    '/objects/center': declare('CIRCLE', {}),
    '/objects/label': declare('TEXT', {})
  };
  const metadata = {
    version: '2.0.0',
    streams,
    log_info: {start_time: times[0], end_time: times.at(-1)}
  };
  const timing = times.map((time, i) => [time, time, i, `${i + 2}-frame`]);
  return Object.fromEntries([
    ['/objects/0-frame.json', JSON.stringify({startTime: times[0], endTime: times.at(-1), timing})],
    ...[metadata, ...messages].map((message, i) => [
      `/objects/${i + 1}-frame.glb`,
      Buffer.from(encodeWithPeer(message, 'glb'))
    ])
  ]);
}

const files = {
  ...makeObjectsLog(),
  '/ours.js': await bundleForBrowser(here('layers-ours-page.js')),
  '/theirs.js': await bundleWithStreetscape(here('layers-theirs-page.js'))
};
const server = await serveStatic({'/real/': dataPath('xviz')}, (request, response) => {
  const [, maker] = /^\/(ours|theirs)$/.exec(request.url) ?? [];
  const html = `<div id="app" style="position: relative; width: 640px; height: 480px"></div><script type="module" src="/${maker}.js"></script>`;
  if (maker) return response.writeHead(200, {'content-type': 'text/html'}).end(html);
  const type = request.url.endsWith('.js') ? 'text/javascript' : 'application/octet-stream';
  return (
    files[request.url] && response.writeHead(200, {'content-type': type}).end(files[request.url])
  );
});
const browser = await launchChromium(CHROMIUM_ARGS);

/** Microseconds for the first picture and, if `plays`, for each played frame. */
async function measure(maker, log, {worker = false, plays = true} = {}) {
  const page = await browser.newPage();
  page.on('pageerror', error => {
    throw error;
  });
  const session = await page.context().newCDPSession(page);
  await page.goto(`${server.url}/${maker}`);
  await session.send('Performance.enable', {timeDomain: 'threadTicks'});
  const overdue = async () => {
    await sleep(PATIENCE_SECONDS * 1000, null, {ref: false});
    throw new Error(`"${maker}" has not drawn ${log.name} within ${PATIENCE_SECONDS} s`);
  };
  const run = (script, argument) => Promise.race([page.evaluate(script, argument), overdue()]);
  const spend = async (metric, work) => {
    const read = async () =>
      (await session.send('Performance.getMetrics')).metrics.find(({name}) => name === metric)
        .value;
    const before = await read();
    const result = await work();
    return {result, time: ((await read()) - before) * 1e6};
  };

  const {timing} = await (await fetch(`${server.url}${log.folder}/0-frame.json`)).json();
  const times = timing.map(([, end]) => end + 0.001);
  const first = await spend('TaskDuration', () =>
    run(options => openLog(options), {...log, times, worker})
  );
  const result = {elapsed: first.result * 1000, busy: first.time};
  if (plays) {
    await run(steps => play(steps), WARM_UP_STEPS);
    result.frame =
      (await spend('ScriptDuration', () => run(steps => play(steps), STEPS))).time / STEPS;
  }
  await page.close();
  return result;
}

// A frame counts as drawn once a single call has this many vertices or instances.
const logs = [
  ...(hasData ? [{name: 'kitti-0005', folder: '/real/kitti-0005', leastCount: 100_000}] : []),
  {name: 'objects', folder: '/objects', leastCount: 9000}
];
const rows = [];
try {
  for (const log of logs) {
    const runs = {ours: [], theirs: [], workers: []};
    for (let round = 0; round < ROUNDS; round++) {
      runs.ours.push(await measure('ours', log));
      runs.theirs.push(await measure('theirs', log));
      runs.workers.push(await measure('theirs', log, {worker: true, plays: false}));
    }
    for (const [task, key, target] of [
      ['played frame, script', 'frame', 5],
      ['first picture, elapsed', 'elapsed', 2],
      ['first picture, main thread', 'busy', 2]
    ]) {
      const [ours, ...peers] = Object.values(runs).map(all =>
        median(all.map(run => run[key] ?? Infinity))
      );
      const theirs = Math.min(...peers);
      const ratio = theirs / ours;
      rows.push({
        log: log.name,
        task,
        'streetscape.gl': formatTime(theirs),
        XVIZLayer: formatTime(ours),
        ratio: formatRatio(ratio),
        target: formatTarget(ratio, target)
      });
    }
  }
} finally {
  await Promise.all([browser.close(), server.close()]);
}
printTable('Drawing in Chromium', rows);
