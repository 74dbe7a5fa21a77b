/** From a log's declarative UI, which may be anything, to the panels that the viewer shows. */
import type {StreamMetadata, XVIZMetadata} from '@xviz-loaders/xviz';
import {isRecord} from '@xviz-loaders/xviz/internal';

export type Region = {x: string; yMin: string; yMax: string};

export type Widget = {
  /** A component type of the protocol, `CONTAINER`, or our own `SIGNALS`. */
  type: string;
  title: string;
  description: string;
  /** What it shows: signals, cameras, dependent variables, or the one stream of a table or select. */
  streams: string[];
  /** A plot's independent variable. Without one, values are plotted by their index. */
  x?: string;
  regions: Region[];
  showsObjectIds: boolean;
  /** The JSON pointer that a select sets. */
  target?: string;
  isHorizontal: boolean;
  children: Widget[];
};

export type Panel = {name: string; isDeclared: boolean; widget: Widget};

/** The declared panels, and panels for what they leave out. Those with a camera come first. */
export function readLayout(
  metadata: XVIZMetadata | null,
  streams: Readonly<Record<string, StreamMetadata>>
): Panel[] {
  const declared = Object.entries(isRecord(metadata?.ui_config) ? metadata.ui_config : {}).flatMap(
    ([key, entry]): Panel[] => {
      if (!isRecord(entry)) return [];
      return [
        {
          name: toText(entry.name) || key,
          isDeclared: true,
          widget: readWidget(entry.config ?? entry)
        }
      ];
    }
  );
  const shown = new Set(declared.flatMap(({widget}) => flatten(widget)).flatMap(getStreams));
  const findOthers = (test: (stream: StreamMetadata) => boolean): string[] =>
    Object.keys(streams).filter(name => !shown.has(name) && test(streams[name]));

  const cameras = findOthers(({primitive_type}) => primitive_type === 'IMAGE');
  const signals = findOthers(({category}) => category === 'TIME_SERIES');
  const variables = findOthers(
    ({category, scalar_type: type}) =>
      category === 'VARIABLE' && type !== 'STRING' && type !== 'BOOL'
  );
  const tables = findOthers(({category}) => category === 'UI_PRIMITIVE');
  const added = Object.entries({
    Cameras: cameras.length > 0 ? [{type: 'VIDEO', cameras}] : [],
    Signals: signals.length > 0 ? [{type: 'SIGNALS', streams: signals}] : [],
    Variables: variables.map(name => ({type: 'PLOT', title: name, dependentVariables: [name]})),
    Tables: tables.map(stream => ({type: 'TREETABLE', title: stream, stream}))
  })
    .filter(([, children]) => children.length > 0)
    .map(([name, children]) => ({
      name,
      isDeclared: false,
      widget: readWidget({type: 'PANEL', children})
    }));

  const hasVideo = ({widget}: Panel): number =>
    Number(flatten(widget).some(({type}) => type === 'VIDEO'));
  return [...declared, ...added].sort((a, b) => hasVideo(b) - hasVideo(a));
}

function readWidget(element: unknown): Widget {
  // Writers differ on camel case and snake case, so names are compared without either.
  const fields = normalize(element);
  const type = toText(fields.type).toUpperCase();
  const list =
    fields.streams ??
    fields.cameras ??
    fields.dependentvariables ??
    fields.dependentvariable ??
    fields.stream;
  return {
    type: type === 'PANEL' ? 'CONTAINER' : type,
    title: toText(fields.title),
    description: toText(fields.description),
    streams: toList(list).filter(name => typeof name === 'string'),
    x: toText(fields.independentvariable) || undefined,
    regions: toList(fields.regions)
      .map(normalize)
      .map(({x, ymin, ymax}) => ({x: toText(x), yMin: toText(ymin), yMax: toText(ymax)})),
    showsObjectIds: fields.displayobjectid === true,
    target: toText(normalize(fields.onchange).target ?? fields.target) || undefined,
    isHorizontal: toText(fields.layout).toUpperCase() === 'HORIZONTAL',
    children: toList(fields.children).map(readWidget)
  };
}

function normalize(element: unknown): Record<string, unknown> {
  const entries = isRecord(element) ? Object.entries(element) : [];
  return Object.fromEntries(
    entries.map(([key, value]) => [key.replaceAll('_', '').toLowerCase(), value])
  );
}

const toText = (value: unknown): string => (typeof value === 'string' ? value : '');

const toList = (value: unknown): unknown[] =>
  isRecord(value) ? Object.values(value) : [value ?? []].flat();

const flatten = (widget: Widget): Widget[] => [widget, ...widget.children.flatMap(flatten)];

const getStreams = ({streams, x, regions}: Widget): string[] => [
  ...streams,
  x ?? '',
  ...regions.flatMap(Object.values)
];
