import {useComputed, useSignal} from '@preact/signals';
import type {Variable} from '@xviz-loaders/xviz';
import type {JSX} from 'preact';
import {formatUnit, formatValue, getLastSegment} from '../format.js';
import type {Session} from '../state/session.js';
import {Chart, type ChartData, type Line} from './chart.js';
import {Legend} from './legend.js';
import {readLine, toPoints} from './lines.js';
import type {Widget} from './read-layout.js';
import {explainAbsence, WidgetFrame, type WidgetProps} from './widget-frame.js';

const HEIGHT = 104;
const MAX_SERIES = 16;

/** Variables of the current frame against one another, and regions between two of them. */
export function Plot({session, widget}: WidgetProps): JSX.Element {
  const hidden = useSignal<ReadonlySet<number>>(new Set());
  const pointer = useSignal<number | null>(null);
  const data = useComputed(() => readPlot(session, widget));
  const values = useComputed(() =>
    data.value.lines.map(line => (pointer.value === null ? '' : readLine(line, pointer.value)))
  );
  const xStream = widget.x ?? widget.regions[0]?.x;
  const caption = useComputed(() => {
    if (data.value.lines.length === 0)
      return explainAbsence(session, [...widget.streams, xStream ?? '']);
    const name = xStream ? getLastSegment(xStream) : 'index';
    const unit = formatUnit(session.state.streams.value[xStream]?.units);
    if (pointer.value !== null) return `${name} ${formatValue(pointer.value)} ${unit}`;
    return unit ? `by ${name} (${unit})` : `by ${name}`;
  });
  return (
    <WidgetFrame widget={widget} aside={<span class="hint">{caption}</span>}>
      <Chart
        data={data}
        height={HEIGHT}
        hidden={hidden}
        onHover={x => {
          pointer.value = x;
        }}
      />
      <Legend data={data} hidden={hidden} values={values} />
    </WidgetFrame>
  );
}

function readPlot({state}: Session, widget: Widget): ChartData {
  const read = (stream: string): Variable[] => state.frame.value?.streams[stream]?.variable ?? [];
  /** A line for each object, against that object's own x values if it has any. */
  const toLines = (xStream: string | undefined, stream: string): Line[] =>
    read(stream)
      .slice(0, MAX_SERIES)
      .flatMap(({id, values}) => {
        const candidates =
          xStream === undefined ? [{id, values: values.map((_, index) => index)}] : read(xStream);
        const xs = candidates.find(candidate => candidate.id === id) ?? candidates[0];
        if (!xs) return [];
        const label = [getLastSegment(stream), id].filter(Boolean).join(' · ');
        return {
          label,
          unit: formatUnit(state.streams.value[stream]?.units),
          ...toPoints(xs.values, values)
        };
      });

  const lines = widget.streams.flatMap(stream => toLines(widget.x, stream));
  const bands: [number, number][] = [];
  for (const {x, yMin, yMax} of widget.regions) {
    const lowers = toLines(x, yMin);
    for (const [index, upper] of toLines(x, yMax).slice(0, lowers.length).entries()) {
      bands.push([lines.length, lines.length + 1]);
      lines.push(upper, lowers[index]);
    }
  }
  return {lines, bands};
}
