import {type ReadonlySignal, type Signal, useComputed} from '@preact/signals';
import type {JSX} from 'preact';
import {type ChartData, getColor} from './chart.js';

type LegendProps = {
  data: ReadonlySignal<ChartData>;
  hidden: Signal<ReadonlySet<number>>;
  /** The text beside each line's label. */
  values: ReadonlySignal<string[]>;
};

/** A button for each line, which shows its value and turns it off and on. */
export function Legend({data, hidden, values}: LegendProps): JSX.Element {
  // As text, so that new data with the same lines renders nothing.
  const labels = useComputed(() => JSON.stringify(data.value.lines.map(({label}) => label)));
  const toggle = (index: number): void => {
    const next = new Set(hidden.value);
    if (!next.delete(index)) next.add(index);
    hidden.value = next;
  };
  return (
    <div class="legend">
      {(JSON.parse(labels.value) as string[]).map((label, index) => (
        <button
          key={index}
          type="button"
          aria-pressed={!hidden.value.has(index)}
          onClick={() => toggle(index)}
        >
          <i style={{background: getColor(index)}} />
          {label}
          <Value values={values} index={index} />
        </button>
      ))}
    </div>
  );
}

function Value({values, index}: {values: ReadonlySignal<string[]>; index: number}): JSX.Element {
  return <b>{useComputed(() => values.value[index] ?? '')}</b>;
}
