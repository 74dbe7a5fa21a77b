/** Numbers, times and names, as people read them. */

/** Timestamps from 1990 to 2100 are taken for Unix time. Others come from a robot's own clock. */
const UNIX_TIMES = [6.3e8, 4.1e9];

/** Seconds as `1:02.50`, with hours where there are any. */
export function formatDuration(seconds: number, decimals = 2): string {
  const scale = 10 ** decimals;
  const total = Math.round(Math.max(0, seconds) * scale) / scale;
  const rest = (total % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, '0');
  const minutes = Math.floor(total / 60);
  if (minutes < 60) return `${minutes}:${rest}`;
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}:${rest}`;
}

/** A timestamp of the log: as a date if it is one. */
export function formatTimestamp(time: number): string {
  if (time < UNIX_TIMES[0] || time > UNIX_TIMES[1]) return `${time.toFixed(3)} s`;
  return new Date(Math.round(time * 1000)).toISOString().replace('T', ' ').replace('Z', ' UTC');
}

/** Any value of a log, short enough for a cell. */
export function formatValue(value: unknown): string {
  if (value === null || value === undefined) return '–';
  if (typeof value === 'object') return JSON.stringify(value);
  if (typeof value !== 'number' || Number.isInteger(value)) return String(value);
  return Math.abs(value) < 0.01 ? value.toPrecision(2) : value.toFixed(2);
}

export function formatUnit(unit: unknown): string {
  return typeof unit === 'string' ? unit.replace('^2', '²').replace('^3', '³') : '';
}

/** The last segment of a stream's name or of a path. */
export function getLastSegment(name: string): string {
  return name.split('/').findLast(Boolean) ?? name;
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value));
}
