import {
  type AttachmentIndex,
  type Channel,
  type Chunk,
  type ChunkIndex,
  McapChunkBuilder,
  McapRecordBuilder,
  type Message,
  Opcode,
  type Schema,
  type Statistics,
  type SummaryOffset
} from '@mcap/core';
import {XVIZLoader} from '@xviz-loaders/xviz';
import {concatBytes} from '@xviz-loaders/xviz/internal';
import type {Codec} from '../codecs/codecs.js';
import {crc32} from '../crc32.js';
import type {Piece} from '../index/log-index.js';
import {PROFILE} from '../layout.js';
import type {MCAPSink} from './output.js';

/** `sequence` is the message's number in the file. */
export type StoredMessage = Omit<Message, 'publishTime'>;

/** What follows an attachment's data: its checksum. */
const CRC_BYTES = 4;

/**
 * Lays out MCAP's records, which @mcap/core encodes. Its own `McapWriter` cannot end a chunk on
 * demand, and puts a channel inside a chunk, where one bad checksum would orphan all later ones.
 * Each call must end before the next starts.
 */
export class ContainerWriter {
  readonly #sink: MCAPSink;
  readonly #codec: Codec;
  readonly #records = new McapRecordBuilder();
  readonly #chunk = new McapChunkBuilder({useMessageIndex: true});
  readonly #schemas: Schema[] = [];
  readonly #channels: Channel[] = [];
  readonly #chunks: ChunkIndex[] = [];
  readonly #attachments: AttachmentIndex[] = [];
  readonly #counts = new Map<number, bigint>();
  #written = 0;
  #crc = 0;

  constructor(sink: MCAPSink, codec: Codec) {
    this.#sink = sink;
    this.#codec = codec;
    this.#records.writeMagic();
    this.#records.writeHeader({
      profile: PROFILE,
      library: `@xviz-loaders/mcap ${XVIZLoader.version}`
    });
  }

  /** Where the next record starts. */
  get position(): number {
    return this.#written + this.#records.length;
  }

  addChannel(channel: Omit<Channel, 'schemaId'>, schema?: Omit<Schema, 'id'>): void {
    let known = this.#schemas.find(({name}) => name === schema?.name);
    if (schema && !known) {
      known = {...schema, id: this.#schemas.length + 1};
      this.#schemas.push(known);
      this.#records.writeSchema(known);
    }
    const record = {...channel, schemaId: known?.id ?? 0};
    this.#channels.push(record);
    this.#records.writeChannel(record);
  }

  async addChunk(messages: readonly StoredMessage[]): Promise<Piece> {
    const chunk = this.#buildChunk(messages);
    const offset = this.position;
    const chunkLength = this.#records.writeChunk(chunk);
    const indexStart = this.position;
    const messageIndexOffsets = new Map<number, bigint>();
    for (const index of this.#chunk.indices) {
      const {channelId, records} = index;
      messageIndexOffsets.set(channelId, BigInt(this.position));
      this.#records.writeMessageIndex(index);
      this.#counts.set(channelId, (this.#counts.get(channelId) ?? 0n) + BigInt(records.length));
    }
    this.#chunks.push({
      messageStartTime: chunk.messageStartTime,
      messageEndTime: chunk.messageEndTime,
      chunkStartOffset: BigInt(offset),
      chunkLength,
      messageIndexOffsets,
      messageIndexLength: BigInt(this.position - indexStart),
      compression: chunk.compression,
      compressedSize: BigInt(chunk.records.length),
      uncompressedSize: chunk.uncompressedSize
    });
    await this.flush();
    return {offset, length: Number(chunkLength), crc: chunk.uncompressedCrc};
  }

  /** Stores each message as a Chunk record inside an attachment, where MCAP tools pass it by. */
  addCopies(name: string, messages: readonly StoredMessage[]): Piece[] {
    const builder = new McapRecordBuilder();
    const copies = messages.map(message => {
      const chunk = this.#buildChunk([message]);
      builder.reset();
      builder.writeChunk(chunk);
      return {bytes: builder.buffer, crc: chunk.uncompressedCrc};
    });
    const data = concatBytes(copies.map(({bytes}) => bytes));
    this.addAttachment(name, 'application/octet-stream', data);
    let end = this.position - CRC_BYTES - data.length;
    return copies.map(({bytes: {length}, crc}) => {
      end += length;
      return {offset: end - length, length, crc};
    });
  }

  addAttachment(name: string, mediaType: string, data: Uint8Array): void {
    const fields = {name, mediaType, logTime: 0n, createTime: 0n};
    const offset = BigInt(this.position);
    const length = this.#records.writeAttachment({...fields, data});
    this.#attachments.push({...fields, offset, length, dataSize: BigInt(data.length)});
  }

  async flush(): Promise<void> {
    const bytes = this.#records.buffer as Uint8Array<ArrayBuffer>;
    this.#records.reset();
    this.#written += bytes.length;
    this.#crc = crc32(bytes, this.#crc);
    if (bytes.length > 0) await this.#sink.write(bytes);
  }

  /** Writes the summary and the footer. */
  async end(): Promise<void> {
    const records = this.#records;
    await this.flush();
    records.writeDataEnd({dataSectionCrc: this.#crc});
    await this.flush();

    const summaryStart = BigInt(this.position);
    const groups: SummaryOffset[] = [];
    const addGroup = <T>(groupOpcode: Opcode, items: T[], write: (item: T) => void): void => {
      const groupStart = BigInt(this.position);
      for (const item of items) write.call(records, item);
      const groupLength = BigInt(this.position) - groupStart;
      if (groupLength > 0) groups.push({groupOpcode, groupStart, groupLength});
    };
    addGroup(Opcode.SCHEMA, this.#schemas, records.writeSchema);
    addGroup(Opcode.CHANNEL, this.#channels, records.writeChannel);
    addGroup(Opcode.CHUNK_INDEX, this.#chunks, records.writeChunkIndex);
    addGroup(Opcode.STATISTICS, [this.#getStatistics()], records.writeStatistics);
    // Last, so that a reader finds them in the file's tail.
    addGroup(Opcode.ATTACHMENT_INDEX, this.#attachments, records.writeAttachmentIndex);
    const footer = {summaryStart, summaryOffsetStart: BigInt(this.position), summaryCrc: 0};
    for (const group of groups) records.writeSummaryOffset(group);

    // The summary's checksum covers the footer up to the checksum itself.
    const draft = new McapRecordBuilder();
    draft.writeFooter(footer);
    footer.summaryCrc = crc32(draft.buffer.subarray(0, -CRC_BYTES), crc32(records.buffer));
    records.writeFooter(footer);
    records.writeMagic();
    await this.flush();
  }

  #buildChunk(messages: readonly StoredMessage[]): Chunk {
    const builder = this.#chunk;
    builder.reset();
    for (const message of messages) builder.addMessage({...message, publishTime: message.logTime});
    const bytes = builder.buffer;
    return {
      messageStartTime: builder.messageStartTime,
      messageEndTime: builder.messageEndTime,
      uncompressedSize: BigInt(bytes.length),
      uncompressedCrc: crc32(bytes),
      compression: this.#codec.name,
      records: this.#codec.compress(bytes)
    };
  }

  #getStatistics(): Statistics {
    let {messageStartTime = 0n, messageEndTime = 0n} = this.#chunks[0] ?? {};
    for (const chunk of this.#chunks) {
      if (chunk.messageStartTime < messageStartTime) messageStartTime = chunk.messageStartTime;
      if (chunk.messageEndTime > messageEndTime) messageEndTime = chunk.messageEndTime;
    }
    return {
      messageCount: [...this.#counts.values()].reduce((sum, count) => sum + count, 0n),
      schemaCount: this.#schemas.length,
      channelCount: this.#channels.length,
      attachmentCount: this.#attachments.length,
      metadataCount: 0,
      chunkCount: this.#chunks.length,
      messageStartTime,
      messageEndTime,
      channelMessageCounts: this.#counts
    };
  }
}
