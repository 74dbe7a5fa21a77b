import {useComputed} from '@preact/signals';
import type {Scalar} from '@xviz-loaders/xviz';
import type {JSX} from 'preact';
import {useRef} from 'preact/hooks';
import {explainAbsence, WidgetFrame, type WidgetProps} from './widget-frame.js';

/** A choice among the values of a variable, which goes to the server as a `reconfigure`. */
export function Select({session, widget}: WidgetProps): JSX.Element {
  const [stream] = widget.streams;
  const pointer = widget.target ?? stream;
  // The last options stay, so that a gap in the stream does not close the list under the pointer.
  const known = useRef<Scalar[]>([]);
  const labels = useComputed(() => {
    known.current =
      session.state.frame.value?.streams[stream]?.variable?.[0]?.values ?? known.current;
    return JSON.stringify(known.current.map(String));
  });
  const options: string[] = JSON.parse(labels.value);
  const chosen = known.current.indexOf(session.settings.value.get(pointer) as Scalar);
  const select = (
    <select
      aria-label={widget.title || stream}
      disabled={options.length === 0}
      value={chosen}
      onChange={({currentTarget}) =>
        session.configure(pointer, known.current[Number(currentTarget.value)])
      }
    >
      <option value={-1} disabled>
        {options.length > 0 ? 'Choose…' : explainAbsence(session, widget.streams)}
      </option>
      {options.map((option, index) => (
        <option key={index} value={index}>
          {option}
        </option>
      ))}
    </select>
  );
  return (
    <WidgetFrame widget={widget} aside={select}>
      {chosen >= 0 && session.state.connection.value === null && (
        <p class="hint">This log is a recording, so no server hears of the choice.</p>
      )}
    </WidgetFrame>
  );
}
