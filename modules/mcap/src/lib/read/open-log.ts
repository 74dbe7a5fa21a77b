/** Gets a file's index: from its end where it has a sound one, and otherwise by reading it all. */
import {type AttachmentIndex, MCAP_MAGIC, Opcode} from '@mcap/core';
import {type Diagnostic, type Limits, XVIZError} from '@xviz-loaders/xviz';
import {DEFAULT_LIMITS, mapAhead, trySummarize} from '@xviz-loaders/xviz/internal';
import {type SeekableFile, TAIL_BYTES} from '../files/seekable-file.js';
import {IndexBuilder} from '../index/index-builder.js';
import {checkCount, expandIndex, type LogIndex} from '../index/log-index.js';
import {decodeIndex, NONE} from '../index/stored-index.js';
import {ATTACHMENTS, RECORD_PREFIX} from '../layout.js';
import {ChannelTable} from '../records/channel-table.js';
import {cutRecords, getUint64, hasMagic, parseRecord, toView} from '../records/parse-record.js';
import {scanFile} from './scan-file.js';

const FOOTER_BYTES = RECORD_PREFIX + 20 + MCAP_MAGIC.length;
const SCAN_BYTES = 4 * 2 ** 20;

export type OpenedLog = {
  index: LogIndex;
  /** The first metadata message. */
  metadata: Uint8Array | null;
  isIndexed: boolean;
  /** What is wrong with the file as a whole. */
  diagnostics: Diagnostic[];
};

type Context = {file: SeekableFile; limits: Limits; signal: AbortSignal};

/** Reads from `start` up to `end`, which come from the file and so are checked. */
type ReadSpan = (start: number, end: number) => Promise<Uint8Array>;

export async function openLog(context: Context): Promise<OpenedLog> {
  const diagnostics: Diagnostic[] = [];
  try {
    const log = await openByIndex(context);
    if (log) return log;
  } catch (error) {
    if (!(error instanceof XVIZError) || error.code !== 'malformed') throw error;
    const message = `${context.file.name}: the index is damaged (${error.message}), so the whole file was read`;
    diagnostics.push({code: 'bad-index', message});
  }
  return openByScan(context, diagnostics);
}

/** MCAP's own chunk indexes are not read: in a long log they are far larger than ours. */
async function openByIndex({file, limits, signal}: Context): Promise<OpenedLog | null> {
  if (file.size < FOOTER_BYTES) return null;
  const tailStart = Math.max(0, file.size - TAIL_BYTES);
  const tail = await file.read(tailStart, file.size - tailStart, signal);
  const footer = tail.subarray(-FOOTER_BYTES);
  if (footer[0] !== Opcode.FOOTER || !hasMagic(footer, FOOTER_BYTES - MCAP_MAGIC.length))
    return null;
  const [summaryStart, offsetsStart] = [0, 8].map(at =>
    getUint64(toView(footer), RECORD_PREFIX + at)
  );
  if (summaryStart === 0) return null;

  // A limit lowered for messages should not lock out the index.
  const maxBytes = Math.max(limits.maxMessageBytes, DEFAULT_LIMITS.maxMessageBytes);
  const read: ReadSpan = async (start, end) => {
    if (start > end || end > file.size || end - start > maxBytes)
      throw damaged('an offset is wrong');
    if (start === end || start >= tailStart)
      return tail.subarray(start - tailStart, end - tailStart);
    return file.read(start, end - start, signal);
  };
  const summaryEnd = file.size - FOOTER_BYTES;
  const listed = offsetsStart ? await listAttachments(read, offsetsStart, summaryEnd) : [];
  const [indexAt, metadataAt] = [ATTACHMENTS.index, ATTACHMENTS.metadata].map(name =>
    listed.findLast(attachment => attachment.name === name)
  );
  if (!indexAt) {
    // The summary can tell that a file is of some other kind, and save reading all of it.
    const channels = new ChannelTable();
    for (const record of cutRecords(await read(summaryStart, summaryEnd))) channels.add(record);
    channels.checkIsXVIZ(file.name);
    return null;
  }

  // The metadata lies just before the index, so one request gets both.
  const isBeside = metadataAt && metadataAt.offset + metadataAt.length === indexAt.offset;
  const start = Number((isBeside ? metadataAt : indexAt).offset);
  const data = cutRecords(await read(start, Number(indexAt.offset + indexAt.length))).map(getData);
  const stored = await decodeIndex(data.pop() ?? new Uint8Array(), maxBytes);
  const metadata = data.pop() ?? null;
  // A tool that rewrote the file has kept the attachment, and moved the chunks.
  if (stored.position !== Number(indexAt.offset) || (stored.metadata !== NONE && !metadata))
    return null;
  const index = expandIndex(stored, file.size, limits.maxIndexEntries);
  return {index, metadata, isIndexed: true, diagnostics: []};
}

async function listAttachments(
  read: ReadSpan,
  start: number,
  end: number
): Promise<AttachmentIndex[]> {
  const parseAll = (bytes: Uint8Array, opcode: Opcode) =>
    cutRecords(bytes).flatMap(record => (record[0] === opcode && parseRecord(record)) || []);
  for (const group of parseAll(await read(start, end), Opcode.SUMMARY_OFFSET)) {
    if (group.type !== 'SummaryOffset' || group.groupOpcode !== Opcode.ATTACHMENT_INDEX) continue;
    const bytes = await read(
      Number(group.groupStart),
      Number(group.groupStart + group.groupLength)
    );
    return parseAll(bytes, Opcode.ATTACHMENT_INDEX).filter(
      record => record.type === 'AttachmentIndex'
    );
  }
  return [];
}

function getData(bytes: Uint8Array): Uint8Array {
  const record = bytes[0] === Opcode.ATTACHMENT ? parseRecord(bytes) : undefined;
  if (record?.type !== 'Attachment') throw damaged('an attachment is not where it is listed');
  return record.data;
}

const damaged = (why: string): XVIZError => new XVIZError('malformed', why);

async function openByScan(
  {file, limits, signal}: Context,
  diagnostics: Diagnostic[]
): Promise<OpenedLog> {
  // One at a time, since the size is only what a host claims.
  function* listOffsets(): Generator<number> {
    for (let offset = 0; offset < file.size; offset += SCAN_BYTES) yield offset;
  }
  const read = (offset: number) =>
    file.read(offset, Math.min(SCAN_BYTES, file.size - offset), signal);
  const channels = new ChannelTable();
  const builder = new IndexBuilder();
  const pieces = scanFile(mapAhead(listOffsets(), read, {limit: 2, isEager: true, signal}), {
    name: file.name,
    maxBytes: limits.maxMessageBytes,
    channels,
    report: diagnostic => diagnostics.push(diagnostic)
  });
  for await (const {messages, compression, ...piece} of pieces) {
    for (const message of messages) {
      checkCount(
        builder.addMessage(message, trySummarize(message, limits)) + 1,
        limits.maxIndexEntries
      );
    }
    builder.addPiece(piece, messages.length, compression);
  }
  builder.stored.channels = [...channels.encodings];
  const index = expandIndex(builder.stored, file.size, limits.maxIndexEntries);
  return {index, metadata: builder.metadata, isIndexed: false, diagnostics};
}
