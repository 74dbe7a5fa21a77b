export {isKITTIDrive} from './drive-folder.js';
export {KITTISource, type KITTISourceOptions} from './kitti-source.js';
