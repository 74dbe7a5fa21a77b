import {XVIZServer} from '@xviz-loaders/server';

const server = new XVIZServer({host: '127.0.0.1', port: 0});
const channel = server.openChannel({
  version: '2.0.0',
  streams: {'/objects': {category: 'PRIMITIVE'}}
});
console.log((await server.listen()).url);

const primitives = {
  '/objects': {circles: [{center: [5, 1, 0], radius: 1, base: {object_id: 'cone'}}]}
};
setInterval(() => {
  const updates = [{timestamp: Date.now() / 1000, primitives}];
  channel.publish({update_type: 'INCREMENTAL', updates});
}, 100);
