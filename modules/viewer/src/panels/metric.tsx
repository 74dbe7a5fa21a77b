import {useComputed, useSignal} from '@preact/signals';
import type {TimeRange} from '@xviz-loaders/xviz';
import type {JSX} from 'preact';
import {clamp, formatDuration, formatUnit, getLastSegment} from '../format.js';
import {IconButton} from '../shell/icon.js';
import {BUFFER_SECONDS, type Session} from '../state/session.js';
import {Chart, type Line} from './chart.js';
import {Legend} from './legend.js';
import {readLine, toPoints, withUnit} from './lines.js';
import {explainAbsence, WidgetFrame, type WidgetProps} from './widget-frame.js';

const HEIGHT = 84;
/** A signal may have a series for each of hundreds of objects. */
const MAX_SERIES = 8;
/** How many of the undeclared signals start with their chart open. */
const OPEN_SIGNALS = 6;
/** The window of a long log moves in steps, so that its charts are seldom drawn. */
const WINDOW_STEP = 5;

type SignalLine = Line & {stream: string; id: string | null};

/** Signals over time, with their values at the playhead or under the pointer. */
export function Metric({session, widget, fold}: WidgetProps & {fold?: JSX.Element}): JSX.Element {
  const {state} = session;
  const hidden = useSignal<ReadonlySet<number>>(new Set());
  const pointer = useSignal<number | null>(null);
  const windowStart = useComputed(() => getWindow(session).start);
  const windowEnd = useComputed(() => getWindow(session).end);
  const data = useComputed(() => {
    const range = {start: windowStart.value, end: windowEnd.value};
    const origin = getOrigin(session);
    const lines = widget.streams.flatMap(stream => readSignal(session, stream, range, origin));
    return {lines, origin, range: [range.start - origin, range.end - origin] as [number, number]};
  });
  const values = useComputed(() =>
    data.value.lines.map(line =>
      pointer.value === null
        ? readNow(session, line.stream, line.id)
        : readLine(line, pointer.value)
    )
  );
  const count = useComputed(() => data.value.lines.length).value;
  const headline = useComputed(() => {
    if (data.value.lines.length > 1) return '';
    const value = values.value[0] ?? readNow(session, widget.streams[0]);
    return value === '–' ? explainAbsence(session, widget.streams) : value;
  });
  const playhead = useComputed(() => {
    const fraction =
      ((state.time.value ?? 0) - windowStart.value) / (windowEnd.value - windowStart.value);
    return `transform: translateX(${100 * clamp(fraction, 0, 1)}%)`;
  });

  return (
    <WidgetFrame
      widget={widget}
      aside={
        <>
          <span class="value">{headline}</span>
          {count > 0 && fold}
        </>
      }
    >
      {count > 0 && (
        <Chart
          data={data}
          height={HEIGHT}
          hidden={hidden}
          formatX={(x, step) =>
            `${x < 0 ? '−' : ''}${formatDuration(Math.abs(x), step < 1 ? 1 : 0)}`
          }
          onHover={x => {
            pointer.value = x;
          }}
          onPick={x => session.player.seek(data.value.origin + x)}
        >
          <div class="chart-playhead" style={playhead} />
        </Chart>
      )}
      {count > 1 && <Legend data={data} hidden={hidden} values={values} />}
    </WidgetFrame>
  );
}

/** The signals that no declared panel shows. There may be hundreds, so most start as one line. */
export function Signals({session, widget}: WidgetProps): JSX.Element {
  return (
    <div class="container">
      {widget.streams.map((stream, index) => (
        <OneSignal
          key={stream}
          session={session}
          widget={{...widget, title: stream, streams: [stream]}}
          startsOpen={index < OPEN_SIGNALS}
        />
      ))}
    </div>
  );
}

function OneSignal({
  session,
  widget,
  startsOpen
}: WidgetProps & {startsOpen: boolean}): JSX.Element {
  const isOpen = useSignal(startsOpen);
  const value = useComputed(() => readNow(session, widget.streams[0]));
  const fold = (
    <IconButton
      icon="chevron"
      label={`Chart of ${widget.title}`}
      aria-expanded={isOpen.value}
      onClick={() => {
        isOpen.value = !isOpen.value;
      }}
    />
  );
  if (isOpen.value) return <Metric session={session} widget={widget} fold={fold} />;
  return (
    <WidgetFrame
      widget={widget}
      aside={
        <>
          <span class="value">{value}</span>
          {fold}
        </>
      }
    />
  );
}

/** All of a short log or of what is kept of a live session, or else what is near the playhead. */
function getWindow({state, chartVersion}: Session): TimeRange {
  // A live range changes with each message, which is faster than a chart should.
  const range =
    state.isLive.value && chartVersion.value > 0 ? state.timeRange.peek() : state.timeRange.value;
  if (!range || range.end <= range.start)
    return {start: (range?.start ?? 1) - 1, end: range?.start ?? 1};
  const length = 2 * (BUFFER_SECONDS - WINDOW_STEP);
  if (state.isLive.value || range.end - range.start <= length) return range;
  const middle = Math.round(((state.time.value ?? 0) - range.start) / WINDOW_STEP) * WINDOW_STEP;
  const start = clamp(range.start + middle - length / 2, range.start, range.end - length);
  return {start, end: start + length};
}

/** The time that an axis calls zero, as the timeline does. */
function getOrigin({state}: Session): number {
  const {start = 0, end = 0} = state.timeRange.peek() ?? {};
  return state.isLive.peek() ? end : start;
}

function readSignal(
  session: Session,
  stream: string,
  range: TimeRange,
  origin: number
): SignalLine[] {
  // Reading it is what makes new data arrive here.
  void session.chartVersion.value;
  if (session.state.hiddenStreams.value.has(stream)) return [];
  const unit = formatUnit(session.state.streams.value[stream]?.units);
  const selected = session.selection.value?.id;
  const all = session.player.getSeries(stream, range);
  const chosen = all.length > 1 ? all.filter(({id}) => id === selected) : [];
  return (chosen.length > 0 ? chosen : all.slice(0, MAX_SERIES))
    .map(({id, times, values}) => {
      const label = [getLastSegment(stream), id].filter(Boolean).join(' · ');
      return {
        stream,
        id,
        label,
        unit,
        ...toPoints(
          times.map(time => time - origin),
          values
        )
      };
    })
    .filter(({x}) => x.length > 0);
}

function readNow({state}: Session, stream: string, id?: string | null): string {
  const datum = state.frame.value?.streams[stream];
  const samples = Array.isArray(datum) ? datum : [];
  const sample = samples.findLast(other => id === undefined || (other.id ?? null) === id);
  return withUnit(sample?.variable, formatUnit(state.streams.value[stream]?.units));
}
