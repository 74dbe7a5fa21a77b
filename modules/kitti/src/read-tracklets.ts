import {parseXml, XmlElement} from '@rgrove/parse-xml';
import {damage, type Notify, parseNumber, readText} from './drive-folder.js';

/** The middle of a box's base and its rotation, in the lidar's frame at that time. */
export type BoxPose = {position: number[]; rotation: number[]};

/** One labelled object, with a pose for each frame from `firstFrame` on. */
export type Tracklet = {
  id: string;
  label: string;
  type: string;
  length: number;
  width: number;
  height: number;
  firstFrame: number;
  poses: BoxPose[];
};

export const TRACKLET_FILE = 'tracklet_labels.xml';

const getChildren = (parent: XmlElement | null | undefined, name: string): XmlElement[] =>
  (parent?.children ?? []).filter(
    (child): child is XmlElement => child instanceof XmlElement && child.name === name
  );

const getText = (parent: XmlElement, name: string): string | undefined =>
  getChildren(parent, name)[0]?.text.trim();

const getNumbers = (parent: XmlElement, ...names: string[]): number[] =>
  names.map(name => parseNumber(getText(parent, name), `<${name}>`));

function parseTracklet(item: XmlElement, index: number): Tracklet {
  const type = getText(item, 'objectType') || 'Unknown';
  const [length, width, height, firstFrame] = getNumbers(item, 'l', 'w', 'h', 'first_frame');
  if (!Number.isInteger(firstFrame) || firstFrame < 0) throw new Error('<first_frame> is no frame');
  const [list] = getChildren(item, 'poses');
  if (!list) throw new Error('<poses> is missing');
  const poses = getChildren(list, 'item').map(pose => ({
    position: getNumbers(pose, 'tx', 'ty', 'tz'),
    rotation: getNumbers(pose, 'rx', 'ry', 'rz')
  }));
  // A pose has no frame number, so after a lost one all the rest would be a frame early.
  const [count] = getNumbers(list, 'count');
  if (count !== poses.length) throw new Error(`it has ${poses.length} of its ${count} poses`);
  const id = `${type.toLowerCase().replace(/\W+/g, '-').replace(/-$/, '')}-${index}`;
  return {id, label: `${type} ${index}`, type, length, width, height, firstFrame, poses};
}

/** The tracklets that can be read. Ids come from their places in the file, so they never change. */
export async function readTracklets(root: string, notify: Notify): Promise<Tracklet[]> {
  let items: XmlElement[];
  try {
    const text = await readText(root, TRACKLET_FILE);
    const document = parseXml(text.trimStart());
    if (text.includes('\ufffd')) {
      notify(
        damage(TRACKLET_FILE, 'some of its text is not UTF-8', 'those characters were replaced')
      );
    }
    const [list] = getChildren(document.root, 'tracklets');
    if (!list) throw new Error('<tracklets> is missing');
    items = getChildren(list, 'item');
    const count = Number(getText(list, 'count'));
    if (count > items.length) {
      notify(
        damage(TRACKLET_FILE, `it has ${items.length} of its ${count} tracklets`, 'those were read')
      );
    }
  } catch (error) {
    notify(damage(TRACKLET_FILE, error, 'there are no objects'));
    return [];
  }
  return items.flatMap((item, index) => {
    try {
      return parseTracklet(item, index);
    } catch (error) {
      notify(damage(`${TRACKLET_FILE}: tracklet ${index}`, error, 'tracklet skipped'));
      return [];
    }
  });
}
