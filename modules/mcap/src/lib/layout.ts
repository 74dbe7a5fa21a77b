/** The names and numbers of the layout that docs/mcap.md specifies. Stored files depend on them. */
import {XVIZError} from '@xviz-loaders/xviz';

export const LAYOUT_VERSION = 1;
export const PROFILE = 'xviz';

/** The key, in a channel's metadata, that marks it as XVIZ and holds the layout's version. */
export const VERSION_KEY = 'xviz.layout';

export const ATTACHMENTS = {
  history: 'xviz/history',
  metadata: 'xviz/metadata',
  index: 'xviz/index'
} as const;

/** `PBE1`. It is not protobuf, so a protobuf channel stores what follows it. */
export const PROTOBUF_MAGIC: readonly number[] = [0x50, 0x42, 0x45, 0x31];

/** A record's opcode and length. */
export const RECORD_PREFIX = 9;

/** All of a Message record but its data. */
export const MESSAGE_PREFIX = RECORD_PREFIX + 22;

export function checkVersion(version: unknown): void {
  if (String(version) === String(LAYOUT_VERSION)) return;
  throw new XVIZError(
    'unsupported-version',
    `the file has XVIZ layout ${JSON.stringify(version)}, and this release reads layout ` +
      `${LAYOUT_VERSION}; update @xviz-loaders/mcap`
  );
}
