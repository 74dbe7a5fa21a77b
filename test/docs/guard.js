// Preloaded into every process that runs an example. It may connect only to the test's own servers,
// and listen only on a free port of loopback.
import {writeSync} from 'node:fs';
import {Server, Socket} from 'node:net';

const allowed = process.env.EXAMPLE_HOSTS.split(',');

/** An error could be caught, and the attempt made again. */
function refuse(what) {
  writeSync(2, `refused: an example may not ${what}\n`);
  process.exit(1);
}

const {connect} = Socket.prototype;
Socket.prototype.connect = function (...args) {
  // `net.connect` passes on its arguments as one list.
  const [options] = args.flat();
  const address = `${options.host}:${options.port}`;
  if (options.path || !allowed.includes(address)) refuse(`connect to ${options.path ?? address}`);
  return connect.apply(this, args);
};

const {listen} = Server.prototype;
Server.prototype.listen = function (...args) {
  const {port, host} = typeof args[0] === 'object' ? args[0] : {port: args[0], host: args[1]};
  if (port !== 0 || host !== '127.0.0.1') refuse(`listen at ${host}:${port}`);
  this.once('listening', () => writeSync(1, `listening on port ${this.address().port}\n`));
  return listen.apply(this, args);
};
