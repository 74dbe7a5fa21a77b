import {seededRandom} from '../support/random.js';

const WARM_UP_MS = 300;
const ROUND_MS = 60;
const ROUNDS = 11;

/**
 * The median microseconds per call of each function. They take turns, round after round, so that
 * a change in the machine's load falls on all alike.
 *
 * @param contenders Name to function. Each call gets its number, to pick an input by.
 */
export function race(contenders) {
  const entries = Object.entries(contenders);
  const calls = entries.map(([, run]) => callsPerRound(run));
  const times = entries.map(() => []);
  const random = seededRandom(1);
  for (let round = 0; round < ROUNDS; round++) {
    // Each pays for some of the garbage of the one before it, so the order must vary.
    const order = entries.map((_, index) => [random(), index]).sort(([a], [b]) => a - b);
    for (const [, index] of order) {
      const run = entries[index][1];
      const start = performance.now();
      for (let call = 0; call < calls[index]; call++) run(round * calls[index] + call);
      times[index].push(((performance.now() - start) * 1000) / calls[index]);
    }
  }
  return Object.fromEntries(entries.map(([name], index) => [name, median(times[index])]));
}

function callsPerRound(run) {
  const start = performance.now();
  let calls = 0;
  while (calls < 3 || performance.now() - start < WARM_UP_MS) run(calls++);
  return Math.ceil((calls * ROUND_MS) / (performance.now() - start));
}

export const median = values => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Heap and ArrayBuffer bytes still in use after a full collection. */
export function retainedBytes() {
  globalThis.gc();
  globalThis.gc();
  const {heapUsed, arrayBuffers} = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

export const formatTime = us =>
  us >= 1000 ? `${(us / 1000).toFixed(us >= 1e5 ? 0 : 2)} ms` : `${us.toPrecision(3)} µs`;

export const formatBytes = bytes =>
  Math.abs(bytes) >= 1e6 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e3).toFixed(1)} kB`;

export const formatRatio = ratio => `${ratio.toFixed(ratio >= 100 ? 0 : 1)}x`;

/** A ratio's target, marked when it is missed. */
export const formatTarget = (ratio, target) => `${target}x${ratio >= target ? '' : ' MISSED'}`;

/** Prints rows of like objects as a Markdown table, ready for the docs. */
export function printTable(title, rows) {
  const columns = Object.keys(rows[0]);
  const lines = [columns, ...rows.map(row => columns.map(column => String(row[column] ?? '')))];
  const widths = columns.map((_, index) => Math.max(...lines.map(line => line[index].length)));
  lines.splice(
    1,
    0,
    widths.map(width => '-'.repeat(width))
  );
  console.log(`\n${title}\n`);
  for (const line of lines) {
    console.log(`| ${line.map((cell, index) => cell.padEnd(widths[index])).join(' | ')} |`);
  }
}
