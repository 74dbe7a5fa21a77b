import type {ReadonlySignal} from '@preact/signals';
import {effect} from '@preact/signals';
import type {ComponentChildren, JSX} from 'preact';
import {useLayoutEffect, useRef} from 'preact/hooks';
import uPlot from 'uplot';

const SERIES_COLORS = [
  '#62aeff',
  '#ffb45e',
  '#4fd8a4',
  '#f08be0',
  '#b3a4ff',
  '#e6e07a',
  '#ff8585',
  '#6fdbe8'
];

const AXIS: uPlot.Axis = {
  stroke: '#8793a6',
  font: '10px system-ui, sans-serif',
  grid: {stroke: '#ffffff0d', width: 1},
  ticks: {show: false},
  gap: 4
};
const TICK = new Intl.NumberFormat('en', {notation: 'compact', maximumSignificantDigits: 4});

export type Line = {label: string; unit: string; x: number[]; y: number[]};

export type ChartData = {
  lines: Line[];
  /** Pairs of places in `lines`, upper then lower, to fill between. */
  bands?: [number, number][];
  range?: [number, number];
};

type ChartProps = {
  data: ReadonlySignal<ChartData>;
  height: number;
  /** The places in `lines` that are left out. */
  hidden: ReadonlySignal<ReadonlySet<number>>;
  formatX?(x: number, step: number): string;
  /** Hears the x under the pointer, and null when it has left. */
  onHover(x: number | null): void;
  onPick?(x: number): void;
  /** Laid over the plotting area. */
  children?: ComponentChildren;
};

/** A uPlot that follows a signal. New data is drawn with no render. */
export function Chart({
  data,
  height,
  hidden,
  formatX,
  onHover,
  onPick,
  children
}: ChartProps): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  // The callbacks use only signals, so those of the first render stay good.
  useLayoutEffect(() => {
    const host = element.current as HTMLDivElement;
    let plot: uPlot | undefined;
    let shape = '';
    let width = 0;
    let isOnScreen = false;

    const draw = (): void => {
      if (!isOnScreen || width === 0) return;
      const {lines, bands = []} = data.peek();
      const columns =
        lines.length > 0 ? uPlot.join(lines.map(({x, y}) => [x, y])) : ([[]] as uPlot.AlignedData);
      const newShape = JSON.stringify([lines.length, bands, [...hidden.peek()], width]);
      if (plot && newShape === shape) return void plot.setData(columns);
      shape = newShape;
      plot?.destroy();
      const options = getOptions(data, hidden.peek(), formatX);
      const setCursor = (chart: uPlot): void => {
        const {left = -1} = chart.cursor;
        onHover(left < 0 ? null : chart.posToVal(left, 'x'));
      };
      const chart = new uPlot(
        {...options, width, height, hooks: {setCursor: [setCursor]}},
        columns,
        host
      );
      chart.over.addEventListener('click', ({offsetX}) => onPick?.(chart.posToVal(offsetX, 'x')));
      plot = chart;
    };

    const size = new ResizeObserver(() => {
      width = host.clientWidth;
      draw();
    });
    const visibility = new IntersectionObserver(entries => {
      isOnScreen = entries.at(-1)?.isIntersecting ?? false;
      draw();
    });
    size.observe(host);
    visibility.observe(host);
    const stop = effect(() => void (data.value && hidden.value && draw()));
    return () => {
      stop();
      size.disconnect();
      visibility.disconnect();
      plot?.destroy();
    };
  }, [data, hidden, height]);

  return (
    <div class="chart" style={{height}} data-seekable={Boolean(onPick)}>
      <div ref={element} style={{height}} />
      <div class="chart-overlay">{children}</div>
    </div>
  );
}

function getOptions(
  data: ChartProps['data'],
  hidden: ReadonlySet<number>,
  formatX: ChartProps['formatX']
): Omit<uPlot.Options, 'width' | 'height'> {
  const {lines, bands = []} = data.peek();
  const series = lines.map((_, index): uPlot.Series => {
    const color = getColor(index);
    const fade = ({ctx, bbox}: uPlot): CanvasGradient => {
      const gradient = ctx.createLinearGradient(0, bbox.top, 0, bbox.top + bbox.height);
      gradient.addColorStop(0, `${color}33`);
      gradient.addColorStop(1, `${color}08`);
      return gradient;
    };
    // A line of one sample would otherwise not show.
    const points = {show: (chart: uPlot) => chart.data[0].length === 1, fill: color};
    return {
      stroke: color,
      width: 1.5,
      show: !hidden.has(index),
      spanGaps: true,
      points,
      fill: lines.length === 1 ? fade : undefined
    };
  });
  return {
    // These and the axes' sizes are also in .chart-overlay.
    padding: [6, 12, 0, 0],
    legend: {show: false},
    cursor: {y: false, drag: {x: false, y: false}, points: {size: 6}},
    scales: {
      y: {range: (_, min, max) => (min < max ? uPlot.rangeNum(min, max, 0.1, true) : around(min))},
      x: {
        time: false,
        range: (_, min, max) => data.peek().range ?? (min < max ? [min, max] : around(min))
      }
    },
    axes: [
      {
        ...AXIS,
        size: 20,
        gap: 6,
        space: 56,
        values: (_, ticks, _axis, _space, step) =>
          ticks.map(x => formatX?.(x, step) ?? TICK.format(x))
      },
      {...AXIS, size: 34, space: 18, values: (_, ticks) => ticks.map(y => TICK.format(y))}
    ],
    series: [{}, ...series],
    bands: bands.map(([upper, lower]) => ({
      series: [upper + 1, lower + 1],
      fill: `${getColor(upper)}26`
    }))
  };
}

/** The range of an axis with one value, or none. */
function around(value: number | null): [number, number] {
  return [(value ?? 0) - 1, (value ?? 0) + 1];
}

export function getColor(index: number): string {
  return SERIES_COLORS[index % SERIES_COLORS.length];
}
