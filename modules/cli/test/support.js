// Runs the built command as a user does, on small logs of our own.
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import {mkdtempSync, readdirSync, readFileSync, rmSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {XVIZServer} from '@xviz-loaders/server';
import {XVIZLogWriter} from '@xviz-loaders/xviz';

const BIN = fileURLToPath(new URL('../bin/xviz.js', import.meta.url));
const root = mkdtempSync(join(tmpdir(), 'xviz cli '));
afterAll(() => rmSync(root, {recursive: true}));

const cleanups = [];
afterEach(() => Promise.all(cleanups.splice(0).map(cleanup => cleanup())));
export const afterTest = cleanup => cleanups.push(cleanup);

export const makeFolder = () => mkdtempSync(join(root, 'case-'));

export const newPath = (name = 'out') => join(makeFolder(), name);

export const readFolder = folder =>
  Object.fromEntries(readdirSync(folder).map(name => [name, readFileSync(join(folder, name))]));

/** `done` resolves to the status and the output, and `heard` to a pattern's first match in it. */
export function startScript(script, args, options) {
  const child = spawn(process.execPath, [script, ...args], {cwd: root, ...options});
  const output = {stdout: '', stderr: ''};
  for (const name of Object.keys(output)) {
    child[name].setEncoding('utf8').on('data', text => {
      output[name] += text;
      child.emit('output');
    });
  }
  const done = once(child, 'close').then(([status]) => ({status, ...output}));
  afterTest(() => child.kill('SIGKILL') && done);
  async function heard(pattern) {
    for (;;) {
      const match = pattern.exec(output.stdout + output.stderr);
      if (match) return match[0];
      const next = await Promise.race([once(child, 'output'), done]);
      if (!Array.isArray(next)) throw new Error(`it ended without ${pattern}: ${output.stderr}`);
    }
  }
  const stop = (signal = 'SIGINT') => child.kill(signal) && done;
  return {child, done, heard, stop};
}

export const start = (...args) => startScript(BIN, args);
export const startWith = (env, ...args) => startScript(BIN, args, {env});

/** A server of the test's own, which `prepare` gives something to serve. */
export async function startServer(prepare, port = 0) {
  const server = new XVIZServer({port});
  afterTest(() => server.close());
  return {server, served: prepare(server), ...(await server.listen())};
}

/** The timestamps of a log's updates, as `xviz dump` gives them. */
export async function readTimes(...args) {
  const {stdout, stderr, status} = await xviz('dump', ...args);
  if (status !== 0) throw new Error(stderr);
  return parseLines(stdout).flatMap(({data}) => data.updates?.[0].timestamp ?? []);
}

export const xviz = (...args) => start(...args).done;

export const parseLines = text =>
  text
    .trim()
    .split('\n')
    .map(line => JSON.parse(line));

export const METADATA = {
  version: '2.0.0',
  streams: {
    '/pose': {category: 'POSE'},
    '/map': {category: 'PRIMITIVE', primitive_type: 'POLYLINE'},
    '/unused': {category: 'PRIMITIVE', primitive_type: 'TEXT'}
  },
  log_info: {start_time: 10, end_time: 12}
};

export const update = (timestamp, fields, type = 'INCREMENTAL') => ({
  update_type: type,
  updates: [{timestamp, ...fields}]
});

export const frame = time =>
  update(time, {
    poses: {'/pose': {position: [time, 0, 0], orientation: [0, 0, 0]}},
    time_series: [{timestamp: time, streams: ['/speed'], values: {doubles: [2]}}]
  });

/** A map at 10, and frames at 10, 10.5 and so on to 12. */
export const DRIVE = [
  METADATA,
  update(10, {primitives: {'/map': {polylines: [{vertices: [0, 0, 0, 9, 0, 0]}]}}}, 'PERSISTENT'),
  ...[10, 10.5, 11, 11.5, 12].map(frame)
];

export async function writeLog(messages = DRIVE, format = 'glb') {
  const folder = makeFolder();
  const writer = new XVIZLogWriter(folder, {format});
  for (const message of messages) await writer.write(message);
  await writer.close();
  return folder;
}
