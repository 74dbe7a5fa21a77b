import {type BuiltFrame, type BuiltLog, BuiltSource} from '@xviz-loaders/builder/internal';
import {type Diagnostic, type SourceRequest, XVIZError} from '@xviz-loaders/xviz';
import {buildFrame, type FrameRecipe, wantsTracklets} from './build-frame.js';
import {toPath} from './drive-folder.js';
import {makeMetadata} from './make-metadata.js';
import {openDrive} from './open-drive.js';

/** Options of `KITTISource`. */
export type KITTISourceOptions = {
  /** The camera folders to read, such as `['image_02']`. By default, all that the drive has. */
  cameras?: readonly string[];
  /** How many frames the objects' futures cover, the present one included. Default 100. */
  futureFrames?: number;
  /** 'ground' keeps the drive at altitude 0, on a flat map. 'gps' is as recorded. Default 'ground'. */
  altitude?: 'ground' | 'gps';
  /** Hears of missing and damaged files in reads that bring no `onDiagnostic` of their own. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
};

/**
 * A raw KITTI drive on disk as a source, for Node. A frame's files are read when it is asked for.
 *
 * @example
 * const source = new KITTISource('2011_09_26/2011_09_26_drive_0005_sync');
 * for await (const batch of await parseInBatches(source, XVIZLoader)) console.log(batch.data);
 */
export class KITTISource extends BuiltSource {
  /** @param location The path or `file:` URL of the folder that holds `oxts`. */
  constructor(location: string | URL, options: KITTISourceOptions = {}) {
    const {futureFrames = 100, altitude = 'ground', cameras} = options;
    const refuse = (problem: string): never => {
      throw new XVIZError('bad-option', problem);
    };
    if (!Number.isInteger(futureFrames) || futureFrames < 0)
      refuse('futureFrames must be a whole number, 0 or more');
    if (altitude !== 'ground' && altitude !== 'gps') refuse("altitude must be 'ground' or 'gps'");
    if (cameras && !Array.isArray(cameras))
      refuse("cameras must be an array, such as ['image_02']");
    super(() => openLog(toPath(location), options, futureFrames));
  }
}

async function openLog(
  root: string,
  options: KITTISourceOptions,
  futureFrames: number
): Promise<BuiltLog> {
  const drive = await openDrive(root, options.cameras);
  if (options.altitude !== 'gps') for (const fix of drive.fixes) fix.altitude = 0;
  const metadata = makeMetadata(drive);
  const streams = Object.keys(metadata.streams);

  const getRecipe = (request: SourceRequest): FrameRecipe => ({
    drive,
    metadata,
    futureFrames,
    wanted: new Set(streams.filter(stream => request.streams?.includes(stream) ?? true)),
    notify: request.onDiagnostic ?? options.onDiagnostic ?? (() => {})
  });
  const frames = drive.fixes.map(
    ({frame, time}, index): BuiltFrame => ({
      time,
      name: `frame ${frame}`,
      contents: {updateType: 'INCREMENTAL', streams},
      build: request => buildFrame(index, getRecipe(request))
    })
  );

  async function announce(request: SourceRequest): Promise<void> {
    const {wanted, notify} = getRecipe(request);
    for (const notice of drive.notices) {
      if (!notice.stream || (request.streams?.includes(notice.stream) ?? true)) notify(notice);
    }
    if (wantsTracklets(wanted))
      for (const notice of (await drive.getTracklets()).notices) notify(notice);
  }
  return {metadata, frames, announce};
}
