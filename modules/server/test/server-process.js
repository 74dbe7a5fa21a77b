// A server in a process of its own, so that it can be killed, and runs while its client is busy.
// Imported, this file gives `startServerProcess`. It runs the built packages.
import {fork} from 'node:child_process';
import {once} from 'node:events';
import {fileURLToPath} from 'node:url';

const self = fileURLToPath(import.meta.url);

/**
 * At `/live`, an update every `periodMs`, stamped with the clock, with `/rare/N` in each hundredth.
 * At `/log`, 200 updates, a few milliseconds apart. At `bareURL`, the live updates as a server other
 * than ours would send them, whatever the backlog.
 */
export async function startServerProcess({port = 0, periodMs = 10, padding = 1} = {}) {
  const child = fork(self, [port, periodMs, padding].map(String), {execArgv: []});
  const exited = once(child, 'exit');
  const [address] = await Promise.race([once(child, 'message'), exited]);
  if (!address?.url) throw new Error('The server process did not start');
  return {...address, close: () => child.kill('SIGKILL') && exited};
}

async function serve(port, periodMs, padding) {
  const {createServer} = await import('node:http');
  const {XVIZServer} = await import('@xviz-loaders/server');
  const {WebSocketServer} = await import('ws');
  const {metadata, range, update} = await import('../../live-source/test/fixtures.js');
  const {memorySource} = await import('./memory-source.js');

  const http = createServer().listen(port, '127.0.0.1');
  const server = new XVIZServer({server: http, path: '/xviz'});
  const bare = new WebSocketServer({noServer: true});
  http.on('upgrade', (request, socket, head) => {
    if (request.url.startsWith('/bare'))
      bare.handleUpgrade(request, socket, head, peer => peer.on('error', () => {}));
  });
  const log = memorySource(
    metadata(),
    range(1, 200).map(time => update(time, ['/a'], {padding}))
  );
  server.serve(log, {name: 'log', delay: 0.003});
  const channel = server.openChannel(metadata({pid: process.pid}), {name: 'live'});
  channel.publish(update(0, ['/map'], {type: 'PERSISTENT'}));

  let count = 0;
  setInterval(() => {
    const streams = ++count % 100 === 0 ? ['/a', `/rare/${count / 100}`] : ['/a'];
    const message = JSON.stringify(update(Date.now() / 1000, streams, {padding}));
    channel.publish(message);
    for (const peer of bare.clients) if (peer.bufferedAmount < 2 ** 28) peer.send(message);
  }, periodMs);
  process.on('disconnect', () => process.exit());
  const address = await server.listen();
  process.send({...address, bareURL: `ws://127.0.0.1:${address.port}/bare`});
}

if (process.argv[1] === self) await serve(...process.argv.slice(2).map(Number));
