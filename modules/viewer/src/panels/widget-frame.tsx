import type {ComponentChildren, JSX} from 'preact';
import type {Session} from '../state/session.js';
import type {Widget} from './read-layout.js';

export type WidgetProps = {session: Session; widget: Widget};

type FrameProps = {widget: Widget; aside?: ComponentChildren; children?: ComponentChildren};

/** A widget's title, with its description on hover, and `aside` at the end of that line. */
export function WidgetFrame({widget, aside, children}: FrameProps): JSX.Element {
  const title = widget.title || widget.streams.join(', ');
  return (
    <figure class="widget" aria-label={title}>
      <figcaption>
        <h3 title={widget.description || title}>{title}</h3>
        {aside}
      </figcaption>
      {children}
    </figure>
  );
}

/** Why there is nothing to show for these streams. */
export function explainAbsence({state}: Session, streams: readonly string[]): string {
  if (streams.some(name => state.hiddenStreams.value.has(name))) return 'Hidden in the stream tree';
  if (!streams.some(name => name in state.streams.value)) return 'Not in this log';
  return state.progress.value ? 'Loading…' : 'No data at this time';
}
