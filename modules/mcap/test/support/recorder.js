// Records to a path, and never closes: `quiet` stops after 20 frames, and `busy` goes on.
import {XVIZMCAPWriter} from '@xviz-loaders/mcap';

const [path, mode, compression] = process.argv.slice(2);
const writer = new XVIZMCAPWriter(path, {compression});
let frame = 0;
await writer.write({version: '2.0.0', streams: {}});
setInterval(() => {
  if (mode === 'quiet' && frame === 20) return;
  writer.write({update_type: 'INCREMENTAL', updates: [{timestamp: frame++}]});
}, 2);
