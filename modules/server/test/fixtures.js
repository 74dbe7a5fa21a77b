import {once} from 'node:events';
import {XVIZLiveSource} from '@xviz-loaders/live-source';
import {WebSocket} from 'ws';
import {closeAfterEach, FAST, label, until} from '../../live-source/test/fixtures.js';
import {XVIZServer} from '../src/index.js';

export * from '../../live-source/test/fixtures.js';
export {memorySource} from './memory-source.js';

/** Ways to start a server and clients that are closed after each test. */
export function useSockets() {
  const keep = closeAfterEach();
  return {
    keep,
    async start(options) {
      const logs = [];
      const onLog = ({level, message}) => logs.push(`${level} ${message}`);
      const server = keep(new XVIZServer({port: 0, onLog, ...options}));
      return {server, logs, ...(await server.listen())};
    },
    open: (url, options) => keep(new XVIZLiveSource(url, {...FAST, ...options})),
    /** A client that knows only the protocol. */
    async connect(url, options) {
      const socket = new WebSocket(url, options);
      const frames = [];
      socket.on('message', (data, isBinary) => frames.push(isBinary ? data : String(data)));
      const closed = new Promise(resolve => socket.on('close', resolve));
      keep({close: () => socket.terminate()});
      await once(socket, 'open');
      return {
        socket,
        frames,
        closed,
        send: (type, data) => socket.send(JSON.stringify({type, data})),
        /** The labels of the next `count` messages. */
        async next(count) {
          await until(() => frames.length >= count);
          return frames.splice(0, count).map(label);
        }
      };
    }
  };
}
