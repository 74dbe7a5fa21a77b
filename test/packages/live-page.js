import {XVIZLiveSource} from '@xviz-loaders/live-source';
import {XVIZPlayer} from '@xviz-loaders/player';

const player = new XVIZPlayer(new XVIZLiveSource('ws://localhost:8081'), {closeSource: true});
const {objects} = await new Promise(resolve => player.on('frame', resolve));
for (const [id, {position}] of Object.entries(objects)) console.log(`${id} ${position}`);
await player.close();
