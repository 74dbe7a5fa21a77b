/** Reads a file from its first byte to its last, with no help from an index. */
import {Opcode} from '@mcap/core';
import {type Diagnostic, XVIZError} from '@xviz-loaders/xviz';
import type {Piece} from '../index/log-index.js';
import type {ChannelTable} from '../records/channel-table.js';
import {
  describeDamage,
  getChannelId,
  isMessage,
  keepDamage,
  readPiece,
  restoreMessage
} from '../records/read-piece.js';
import {RecordSplitter} from '../records/record-splitter.js';

export type ScanOptions = {
  name: string;
  maxBytes: number;
  /** Filled as the scan goes. */
  channels: ChannelTable;
  report(diagnostic: Diagnostic): void;
};

export type ScannedPiece = Piece & {compression: string; messages: Uint8Array[]};

/** Gives each whole and sound piece that holds XVIZ messages. */
export async function* scanFile(
  input: AsyncIterable<Uint8Array>,
  options: ScanOptions
): AsyncGenerator<ScannedPiece> {
  const {name, channels, report} = options;
  const splitter = new RecordSplitter(name, options.maxBytes);
  for await (const bytes of input) {
    for (const {offset, record} of splitter.push(bytes)) {
      const result = await readRecord(offset, record, options).catch(keepDamage);
      if (result instanceof XVIZError) report(describeDamage(name, offset, result));
      else if (result?.messages.length) yield result;
    }
  }
  const isWhole = splitter.end();
  channels.checkIsXVIZ(name);
  if (splitter.missedChunks > 0) {
    const message = `${name}: damage hides ${splitter.missedChunks} of the chunks that its summary lists`;
    report({code: 'malformed', message});
  }
  if (isWhole) return;
  const loss = splitter.hasAllData ? 'no message is lost' : 'every whole chunk before that is read';
  const message = `${name} is cut short at byte ${splitter.offset}; ${loss}. "xviz convert" repairs it`;
  report({code: 'truncated', message});
}

async function readRecord(
  offset: number,
  record: Uint8Array | XVIZError,
  {channels, maxBytes}: ScanOptions
): Promise<ScannedPiece | null> {
  if (record instanceof XVIZError) throw record;
  if (record[0] !== Opcode.CHUNK && record[0] !== Opcode.MESSAGE) {
    channels.add(record);
    return null;
  }
  const {records, crc, compression} = await readPiece(record, maxBytes);
  const messages: Uint8Array[] = [];
  for (const inner of records) {
    if (!isMessage(inner)) {
      channels.add(inner);
      continue;
    }
    const id = getChannelId(inner);
    if (!channels.has(id)) throw new XVIZError('malformed', `its channel, ${id}, is not declared`);
    const encoding = channels.encodings.get(id);
    if (encoding !== undefined) messages.push(restoreMessage(inner, encoding === 'protobuf'));
  }
  return {offset, length: record.length, crc, compression, messages};
}
