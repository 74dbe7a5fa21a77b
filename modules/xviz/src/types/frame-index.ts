import type {UpdateType} from './timeslice.js';

/** What a frame holds: its update type, and the name of every stream, pose and link in it. */
export type FrameContents = {
  updateType: UpdateType;
  /** None for an application's message, and for metadata sent again, which is `PERSISTENT`. */
  streams: string[];
  /** Those of `streams` that it gives a link for. A link and a value do not replace each other. */
  links?: string[];
  /** Those of `links` that it gives no value for. */
  linksOnly?: string[];
};

/** A frame folder's `0-frame.json`. The metadata is `1-frame`, and the frames follow. */
export type FrameIndex = {
  startTime?: number;
  endTime?: number;
  /** For each frame: first timestamp, last timestamp, number, and file name without extension. */
  timing: [start: number, end: number, index: number, name: string][];
  /** Our addition, which other readers ignore. It lets a reader skip frames without fetching them. */
  contents?: {
    version: 1;
    /** The extension of every file, without the dot. */
    extension: string;
    /** The distinct contents that frames have. */
    kinds: FrameContents[];
    /** For each entry of `timing`, its place in `kinds`. */
    frames: number[];
  };
};
