import {execFile} from 'node:child_process';
import {fileURLToPath} from 'node:url';
import {promisify} from 'node:util';
import {parse, parseInBatches} from '@loaders.gl/core';
import {XVIZLoader, XVIZWorkerLoader} from '@xviz-loaders/xviz';
import {objectsMessage} from '../../../test/bench/messages.js';
import {encodeWithPeer, FORMATS} from '../../../test/support/peer-writer.js';
import {
  circleAt,
  collect,
  everything,
  METADATA,
  parseMessage,
  plain,
  toBytes
} from './support/messages.js';

const WORKER_FILE = new URL('../dist/xviz-worker.js', import.meta.url);

/** Runs a script against the built package, and reports on the threads that it started. */
async function run(body) {
  const script = `
    const {parse, parseInBatches} = await import('@loaders.gl/core');
    const {XVIZLoader, XVIZWorkerLoader} = await import('@xviz-loaders/xviz');
    const report = {started: 0, ended: 0, slices: 0};
    process.on('worker', worker => {
      report.started++;
      worker.on('exit', () => report.ended++);
    });
    const small = ${JSON.stringify(JSON.stringify(circleAt(1)))};
    const large = small.replace('{', '{' + ' '.repeat(600_000));
    async function read(messages, loader, options) {
      for await (const batch of await parseInBatches(messages, loader, options)) report.slices += batch.length;
    }
    ${body};
    console.log(JSON.stringify(report));`;
  const cwd = fileURLToPath(new URL('..', import.meta.url));
  // It only returns if the process exits by itself.
  const {stdout, stderr} = await promisify(execFile)(
    process.execPath,
    ['-e', `(async () => {${script}})()`],
    {cwd}
  );
  return {...JSON.parse(stdout), stderr};
}

test.each(FORMATS)(
  '%s from a worker equals that from the main thread, and the input stays whole',
  async format => {
    const input = toBytes(encodeWithPeer(everything(), format)).buffer;
    for (const shape of ['binary', 'features']) {
      expect(plain(await parse(input, XVIZWorkerLoader, {xviz: {shape}}))).toEqual(
        plain(parseMessage(input, {shape}))
      );
    }
  }
);

test('order is kept when slow and quick messages mix, and a bad one costs only itself', async () => {
  const slow = time =>
    JSON.stringify({
      ...objectsMessage(),
      updates: [{...objectsMessage().updates[0], timestamp: time}]
    });
  const input = [slow(1), circleAt(2), '{"updates": x}', slow(3), JSON.stringify(circleAt(4))];
  const {times, diagnostics} = await collect(parseInBatches(input, XVIZLoader));
  expect([times, diagnostics.length]).toEqual([[1, 2, 3, 4], 1]);
});

test('aliases that are still in a worker apply to the messages behind them', async () => {
  const input = [{...METADATA, stream_aliases: {'/s': '/new'}}, circleAt(1)].map(message =>
    JSON.stringify(message)
  );
  const {timeslices} = await collect(
    parseInBatches(input, XVIZWorkerLoader, {xviz: {streams: ['/new']}})
  );
  expect(Object.keys(timeslices[0].streams)).toEqual(['/new']);
});

test.each([
  ['small messages stay on the main thread', 'read(Array(9).fill(small), XVIZLoader)', 0],
  ['large JSON goes to three threads', 'read(Array(9).fill(large), XVIZLoader)', 3],
  ['worker: false starts none', 'read(Array(9).fill(large), XVIZWorkerLoader, {worker: false})', 0],
  [
    'maxConcurrency caps them',
    'read(Array(9).fill(small), XVIZWorkerLoader, {core: {maxConcurrency: 2}})',
    2
  ]
])('%s, and the process exits', async (_, call, started) => {
  expect(await run(`await ${call}`)).toMatchObject({started, slices: 9, stderr: ''});
});

test.each([
  [true, 0],
  [false, 1]
])(
  'one thread serves parse after parse; with reuseWorkers %s, %i end when idle',
  async (reuseWorkers, ended) => {
    const report = await run(`
    for (let i = 0; i < 5; i++) await parse(small, XVIZWorkerLoader, {core: {reuseWorkers: ${reuseWorkers}}});
    do await new Promise(resolve => setTimeout(resolve, 900)); while (report.ended < ${ended})`);
    expect(report).toMatchObject({started: 1, ended});
  }
);

test.each([WORKER_FILE.href, fileURLToPath(WORKER_FILE)])(
  'workerUrl takes a file URL or a path (%#)',
  async workerUrl => {
    const report = await run(
      `await read([small], XVIZWorkerLoader, ${JSON.stringify({xviz: {workerUrl}})})`
    );
    expect(report).toMatchObject({started: 1, slices: 1, stderr: ''});
  }
);

test('a workerUrl that fails gives one warning, and the main thread does the work', async () => {
  const {slices, stderr} = await run(
    "await read(Array(9).fill(small), XVIZWorkerLoader, {xviz: {workerUrl: '/no/such.js'}})"
  );
  expect([slices, stderr.match(/decoded on the main thread/g).length]).toEqual([9, 1]);
});
