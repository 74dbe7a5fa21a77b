import {timeOf} from '../../live-source/test/fixtures.js';

/** A log in memory with no `readHistory`. It counts what is read from it. */
export function memorySource(head, updates) {
  const times = updates.map(timeOf);
  const source = {
    reads: 0,
    running: 0,
    getMetadata: async () => head?.data ?? null,
    getTimeRange: async () => ({start: Math.min(...times), end: Math.max(...times)}),
    async *read({start = -Infinity, end = Infinity} = {}) {
      source.running++;
      try {
        for (const [index, message] of updates.entries()) {
          if (times[index] < start || times[index] > end) continue;
          source.reads++;
          yield {message};
        }
      } finally {
        source.running--;
      }
    },
    async *[Symbol.asyncIterator]() {
      if (head) yield head;
      yield* updates;
    },
    close: async () => {}
  };
  return source;
}
