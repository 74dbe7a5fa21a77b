import {readdirSync} from 'node:fs';
import {dirname} from 'node:path';
import {setTimeout} from 'node:timers/promises';
import {XVIZFileSource} from '@xviz-loaders/xviz';
import {serveStatic} from '../../../test/support/static-server.js';
import {
  afterTest,
  DRIVE,
  frame,
  METADATA,
  newPath,
  parseLines,
  readFolder,
  readTimes,
  start,
  startServer,
  writeLog,
  xviz
} from './support.js';

/** A live channel that greets each client with a frame at time 0. */
async function startChannel({metadata = METADATA, port} = {}) {
  const {served: channel, ...rest} = await startServer(
    server => server.openChannel(metadata),
    port
  );
  channel.publish(frame(0));
  return {channel, ...rest};
}

const countTo = length => Array.from({length}, (_, index) => index);

describe('a log session', () => {
  test('is read to its end like any log', async () => {
    const log = await writeLog();
    const {url} = await startServer(server => server.serve(new XVIZFileSource(log)));
    expect(await xviz('info', url)).toEqual(await xviz('info', log));
    expect(await readTimes(url, '--start', '+1.5')).toEqual([10, 11.5, 12]);
    expect((await xviz('info', url, '--duration', '1')).status).toBe(2);
  });

  test.each(['record', 'convert'])('is saved byte for byte by %s', async command => {
    const [log, out] = [await writeLog(DRIVE, 'protobuf'), newPath()];
    const {url} = await startServer(server => server.serve(new XVIZFileSource(log)));
    expect((await xviz(command, url, out)).stdout).toBe(`Wrote 6 frames to ${out}\n`);
    expect(readFolder(out)).toEqual(readFolder(log));
  });
});

describe('a live session', () => {
  test('ends after --duration', async () => {
    const {url} = await startChannel();
    const {status, stdout} = await xviz('info', url, '--duration', '0.5', '--json');
    expect([status, JSON.parse(stdout).version]).toEqual([0, '2.0.0']);
  });

  test('ends at Ctrl-C with the usual result', async () => {
    const {url, channel} = await startChannel();
    const command = start('validate', url);
    await command.heard(/Ctrl-C ends it/);
    channel.publish({
      update_type: 'INCREMENTAL',
      updates: [{timestamp: 1, poses: {'/pose': {position: 'x'}}}]
    });
    await command.heard(/position/);
    expect(await command.stop()).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/faults? in 3 messages\n$/)
    });
  });

  test('with no metadata loses no frame', async () => {
    const {url, channel, server} = await startChannel({metadata: null});
    const command = start('dump', url);
    await command.heard(/"timestamp":0/);
    const ids = server.clients.map(({id}) => id);
    channel.publish(frame(1));
    channel.close();
    const lines = parseLines((await command.done).stdout);
    expect([ids, lines.map(({data}) => data.updates[0].timestamp)]).toEqual([[1], [0, 1]]);
  });

  test('that cannot be reached is an error, which holds no token', async () => {
    const host = await serveStatic({});
    afterTest(host.close);
    const url = `${host.url.replace('http', 'ws')}/a`;
    expect(await xviz('info', `${url}?token=secret`)).toMatchObject({
      status: 1,
      stderr: `xviz: cannot connect to ${url}: Unexpected server response: 404\n`
    });
  });
});

describe('record', () => {
  test.each(['run', 'run.mcap'])(
    'leaves a whole log at %s after Ctrl-C, even a doubled one',
    async name => {
      const [{url}, out] = [await startChannel(), newPath(name)];
      const recorder = start('record', url, out);
      await recorder.heard(/recording/);
      recorder.child.kill('SIGINT');
      await setTimeout(1);
      recorder.child.kill('SIGINT');
      expect((await recorder.done).stdout).toBe(`Wrote 1 frame to ${out}\n`);
      expect((await xviz('validate', out)).stdout).toBe('No faults in 2 messages\n');
      expect(readdirSync(dirname(out))).toEqual([name]);
    }
  );

  test('to MCAP loses no more than the last second when it is killed', async () => {
    const [{url, channel}, out] = [await startChannel(), newPath('run.mcap')];
    const recorder = start('record', url, out);
    await recorder.heard(/recording/);
    // Small frames at 20 Hz fill no chunk, so only the recorder's timer can save them.
    for (const time of countTo(40)) {
      channel.publish(frame(time + 1));
      await setTimeout(50);
    }
    expect((await recorder.stop('SIGKILL')).status).toBe(null);

    const repaired = newPath('repaired.mcap');
    expect((await xviz('convert', out, repaired)).stderr).toMatch(/cut short/);
    const times = await readTimes(repaired);
    expect(times).toEqual(countTo(times.length));
    expect(times.at(-1)).toBeGreaterThanOrEqual(20);
  });

  test('goes on when the server comes back, and keeps what came before an error', async () => {
    const [first, out] = [await startChannel(), newPath()];
    const recorder = start('record', first.url, out);
    await recorder.heard(/recording/);
    // A channel that is closed in order would end the session.
    const closing = first.server.close();
    await recorder.heard(/trying again/);
    await closing;
    const second = await startServer(server => server.openChannel(METADATA), first.port);
    await recorder.heard(/xviz: connected/);
    second.served.publish(frame(1));
    second.server.clients[0].close('out of film');
    expect(await recorder.done).toMatchObject({
      status: 1,
      stdout: `Wrote 2 frames to ${out}\n`,
      stderr: expect.stringContaining('out of film')
    });
    expect(await readTimes(out)).toEqual([0, 1]);
  });

  test('waits for its server, and writes nothing if no frame comes', async () => {
    const [host, out] = [await serveStatic({}), newPath('run.mcap')];
    afterTest(host.close);
    const recorder = start('record', host.url.replace('http', 'ws'), out);
    await recorder.heard(/trying again/);
    expect((await recorder.stop()).status).toBe(130);
    expect(readdirSync(dirname(out))).toEqual([]);
  });
});
