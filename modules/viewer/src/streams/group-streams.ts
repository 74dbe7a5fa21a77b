/** A stream, a folder of streams, or both: `/objects` beside `/objects/futures`. */
export type StreamNode = {
  /** Its segment of the name. A folder with one child is joined to it: `lidar/points`. */
  label: string;
  path: string;
  /** Set if a stream has exactly this name. */
  stream?: string;
  /** Every stream at or below it. */
  streams: string[];
  children: StreamNode[];
};

/** Streams as a tree of their names' segments, in alphabetical order. */
export function groupStreams(names: readonly string[], depth = 0, prefix = ''): StreamNode[] {
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const segment = split(name)[depth] ?? name;
    if (!groups.get(segment)?.push(name)) groups.set(segment, [name]);
  }
  return [...groups]
    .sort(([a], [b]) => a.localeCompare(b, 'en', {numeric: true}))
    .map(([label, streams]) => {
      const path = `${prefix}/${label}`;
      const stream = streams.find(name => split(name).length <= depth + 1);
      const children = groupStreams(
        streams.filter(name => name !== stream),
        depth + 1,
        path
      );
      if (stream !== undefined || children.length > 1)
        return {label, path, stream, streams, children};
      return {...children[0], label: `${label}/${children[0].label}`};
    });
}

function split(name: string): string[] {
  return name.split('/').filter(Boolean);
}
