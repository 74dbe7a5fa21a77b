import {formatBytes, formatCount, formatTable} from '../terminal/format.js';
import type {LogInfo} from './log-survey.js';

/** Timestamps from 1980 to 2100 are taken for dates. Others count from some start of their own. */
const DATES = {first: 315_532_800, last: 4_102_444_800};

const formatRate = (rate: number | null): string =>
  rate === null ? '-' : `${rate >= 1 ? rate.toFixed(1) : rate.toPrecision(2)} Hz`;

function formatTime(time: number | null): string {
  if (time === null) return '-';
  const isDate = time >= DATES.first && time < DATES.last;
  return isDate ? `${time}  (${new Date(time * 1000).toISOString()})` : String(time);
}

function formatMCAP({bytes, chunks, compression, indexed}: NonNullable<LogInfo['mcap']>): string {
  const size = `${formatBytes(bytes)} in ${formatCount(chunks, 'chunk')}`;
  return `${size}, ${compression.join(' and ') || 'uncompressed'}${indexed ? '' : ', no index'}`;
}

export function formatInfo(info: LogInfo): string[] {
  const summary = formatTable([
    ['Version', info.version ?? 'no metadata'],
    ['Start', formatTime(info.start)],
    ['End', formatTime(info.end)],
    ['Duration', info.duration === null ? '-' : `${Number(info.duration.toFixed(3))} s`],
    ['Frames', `${info.frames}${info.rate === null ? '' : ` at ${formatRate(info.rate)}`}`],
    [
      'Size',
      `${formatBytes(info.bytes)} ${info.formats.length > 0 ? `of ${info.formats.join(' and ')}` : 'as glb'}`
    ],
    ...(info.mcap ? [['MCAP', formatMCAP(info.mcap)]] : [])
  ]);
  const rows = info.streams.map(({name, kind, declared, updates, rate, bytes}) => [
    name,
    `${kind ?? '-'}${declared || info.version === null ? '' : ' (undeclared)'}`,
    String(updates),
    formatRate(rate),
    formatBytes(bytes)
  ]);
  const head = ['Stream', 'Kind', 'Updates', 'Rate', 'Size'];
  return rows.length > 0 ? [...summary, '', ...formatTable([head, ...rows], 2)] : summary;
}
