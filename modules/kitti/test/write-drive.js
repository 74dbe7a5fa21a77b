// A small made-up drive in KITTI's layout: east at 10 m/s past a parked car.
import {mkdirSync, mkdtempSync, rmSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {dirname, join} from 'node:path';

const PIXEL =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==';
const METRES_PER_DEGREE = 111_195.08;

export const fileName = (sensor, frame, extension) =>
  `${sensor}/data/${String(frame).padStart(10, '0')}.${extension}`;

/** @param yaws The vehicle's heading at each frame. It moves east whichever way it faces. */
export function makeDrive(yaws = [0, 0, 0, 0]) {
  const files = {
    'oxts/timestamps.txt': yaws.map((_, i) => `2011-09-26 13:00:00.${i}00000000\n`).join('')
  };
  const poses = yaws.map((yaw, i) => {
    const record = [
      0,
      i / METRES_PER_DEGREE,
      100 + i,
      0,
      0,
      yaw,
      0,
      10,
      10,
      ...Array(21).fill(0.5)
    ];
    files[fileName('oxts', i, 'txt')] = `${record.join(' ')}\n`;
    files[fileName('velodyne_points', i, 'bin')] = Buffer.from(
      Float32Array.of(i, 2, 3, 0, 4, 5, 6, 1).buffer
    );
    files[fileName('image_02', i, 'png')] = Buffer.from(PIXEL, 'base64');
    const [east, north] = [20.81 - i, 2.68];
    const x = east * Math.cos(yaw) + north * Math.sin(yaw) - 0.81;
    const y = north * Math.cos(yaw) - east * Math.sin(yaw) + 0.32;
    return `<item><tx>${x}</tx><ty>${y}</ty><tz>-1.75</tz><rx>0</rx><ry>0</ry><rz>${-yaw}</rz></item>`;
  });
  files['tracklet_labels.xml'] = `<?xml version="1.0" encoding="UTF-8" standalone="yes" ?>
<!DOCTYPE boost_serialization>
<boost_serialization><tracklets><count>1</count>
<item><objectType>Car</objectType><h>1.5</h><w>2</w><l>4</l><first_frame>0</first_frame>
<poses><count>${poses.length}</count>
${poses.join('\n')}
</poses></item></tracklets></boost_serialization>
`;
  return files;
}

/** Writes the files that are not null to a folder that lasts as long as `use` runs. */
export async function withDrive(files, use) {
  const root = mkdtempSync(join(tmpdir(), 'kitti-'));
  try {
    for (const [name, content] of Object.entries(files)) {
      if (content === null) continue;
      mkdirSync(dirname(join(root, name)), {recursive: true});
      writeFileSync(join(root, name), content);
    }
    return await use(root);
  } finally {
    rmSync(root, {recursive: true});
  }
}
