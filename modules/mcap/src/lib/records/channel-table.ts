import {type Channel, Opcode} from '@mcap/core';
import {XVIZError} from '@xviz-loaders/xviz';
import {checkVersion, PROFILE, VERSION_KEY} from '../layout.js';
import {parseRecord} from './parse-record.js';

const MOST_LISTED = 20;
const DESCRIBING = [Opcode.HEADER, Opcode.SCHEMA, Opcode.CHANNEL];

/** The message encoding of each XVIZ channel, by its id. */
export type Encodings = ReadonlyMap<number, string>;

/** Learns a file's channels from its records, and tells ours from the others. */
export class ChannelTable {
  readonly encodings = new Map<number, string>();
  readonly #channels = new Map<number, Channel>();
  readonly #schemaNames = new Map<number, string>();
  #profile: string | undefined;

  add(bytes: Uint8Array): void {
    const record = DESCRIBING.includes(bytes[0]) ? parseRecord(bytes) : undefined;
    if (record?.type === 'Header') this.#profile = record.profile;
    if (record?.type === 'Schema') this.#schemaNames.set(record.id, record.name);
    if (record?.type !== 'Channel') return;
    const earlier = this.#channels.get(record.id);
    // Outside a chunk a channel has no checksum, so only its copy in the summary shows damage.
    if (earlier && getReading(earlier) !== getReading(record)) {
      const words = `channel ${record.id} was declared otherwise before, so its messages may be lost`;
      throw new XVIZError('malformed', words);
    }
    if (earlier) return;
    this.#channels.set(record.id, record);
    if (!record.metadata.has(VERSION_KEY)) return;
    checkVersion(record.metadata.get(VERSION_KEY));
    this.encodings.set(record.id, record.messageEncoding);
  }

  has(id: number): boolean {
    return this.#channels.has(id);
  }

  get size(): number {
    return this.#channels.size;
  }

  /** Throws, with a list of what the file does hold, unless that is XVIZ or an empty log. */
  checkIsXVIZ(name: string): void {
    const isEmptyLog = this.size === 0 && (this.#profile ?? PROFILE) === PROFILE;
    if (this.encodings.size > 0 || isEmptyLog) return;
    const listed = [...this.#channels.values()].slice(0, MOST_LISTED).map(channel => {
      const kind = [this.#schemaNames.get(channel.schemaId), channel.messageEncoding];
      return `${printable(channel.topic)} (${printable(kind.filter(Boolean).join(', '))})`;
    });
    if (this.size > MOST_LISTED) listed.push(`and ${this.size - MOST_LISTED} more`);
    const holds = listed.join(', ') || 'no channels';
    throw new XVIZError('not-xviz', `${name} is MCAP with no XVIZ channel. It holds ${holds}`);
  }
}

/** What decides how a channel's messages are read. Undefined for a channel that is not ours. */
const getReading = ({metadata, messageEncoding}: Channel): string | undefined =>
  metadata.has(VERSION_KEY) ? messageEncoding : undefined;

/** Names from a file end up in terminals. */
const printable = (text: string): string => text.slice(0, 120).replace(/\p{C}/gu, '\ufffd');
