import type {XVIZMetadata} from '@xviz-loaders/xviz';
import type {MessageSummary} from '@xviz-loaders/xviz/internal';
import {IndexBuilder} from '../index/index-builder.js';
import {encodeIndex} from '../index/stored-index.js';
import {ATTACHMENTS, LAYOUT_VERSION, PROTOBUF_MAGIC, VERSION_KEY} from '../layout.js';
import {chooseChannel} from './choose-channel.js';
import type {ContainerWriter, StoredMessage} from './container-writer.js';
import {HistoryKeeper} from './history-keeper.js';

const NANOSECONDS = 1_000_000_000n;
const MAX_LOG_TIME = 2n ** 64n - 1n;

export type PendingMessage = {bytes: Uint8Array; summary: MessageSummary | null};

/** Puts XVIZ messages into a container as docs/mcap.md specifies. Calls must not overlap. */
export class LogWriter {
  readonly #container: ContainerWriter;
  readonly #compression: string;
  readonly #index = new IndexBuilder();
  readonly #history = new HistoryKeeper();
  readonly #channelIds = new Map<string, number>();
  #time: number | undefined;

  constructor(container: ContainerWriter, compression: string) {
    this.#container = container;
    this.#compression = compression;
  }

  /** @param firstTime The log's first timestamp, if that is known by now. */
  async addChunk(pending: readonly PendingMessage[], firstTime: number | undefined): Promise<void> {
    const messages = pending.map(({bytes, summary}): StoredMessage => {
      // Left at 0, the metadata would stretch a viewer's timeline back to 1970.
      this.#time = summary?.update?.start ?? this.#time ?? firstTime ?? getStartTime(summary);
      const {id, isProtobuf} = this.#getChannel(bytes, summary);
      const message = {
        channelId: id,
        sequence: this.#index.addMessage(bytes, summary),
        logTime: toLogTime(this.#time ?? 0),
        data: isProtobuf ? bytes.subarray(PROTOBUF_MAGIC.length) : bytes
      };
      this.#history.add(message, summary?.update);
      return message;
    });
    const piece = await this.#container.addChunk(messages);
    this.#index.addPiece(piece, messages.length, this.#compression);
  }

  async end(): Promise<void> {
    const container = this.#container;
    const {stored, metadata} = this.#index;
    const lasting = this.#history.finish();
    const copies = lasting.length > 0 ? container.addCopies(ATTACHMENTS.history, lasting) : [];
    stored.copies = copies.map(({offset, length, crc}, at) => [
      lasting[at].sequence,
      offset,
      length,
      crc
    ]);
    if (metadata) container.addAttachment(ATTACHMENTS.metadata, 'application/x-xviz', metadata);
    stored.position = container.position;
    container.addAttachment(ATTACHMENTS.index, 'application/gzip', await encodeIndex(stored));
    await container.end();
  }

  #getChannel(bytes: Uint8Array, summary: MessageSummary | null) {
    const {topic, messageEncoding, schema} = chooseChannel(bytes, summary);
    const key = `${topic} ${messageEncoding} ${schema?.name}`;
    let id = this.#channelIds.get(key);
    if (id === undefined) {
      id = this.#channelIds.size + 1;
      this.#channelIds.set(key, id);
      this.#index.stored.channels.push([id, messageEncoding]);
      const metadata = new Map([[VERSION_KEY, String(LAYOUT_VERSION)]]);
      this.#container.addChannel({id, topic, messageEncoding, metadata}, schema?.make());
    }
    return {id, isProtobuf: messageEncoding === 'protobuf'};
  }
}

function getStartTime(summary: MessageSummary | null): number | undefined {
  if (summary?.type !== 'xviz/metadata') return undefined;
  const time = (summary.data as XVIZMetadata).log_info?.start_time;
  return Number.isFinite(time) ? time : undefined;
}

/** The nearest time that MCAP can hold. It is for other tools: ours use the exact one. */
function toLogTime(seconds: number): bigint {
  if (seconds <= 0) return 0n;
  const whole = Math.floor(seconds);
  const time = BigInt(whole) * NANOSECONDS + BigInt(Math.round((seconds - whole) * 1e9));
  return time < MAX_LOG_TIME ? time : MAX_LOG_TIME;
}
