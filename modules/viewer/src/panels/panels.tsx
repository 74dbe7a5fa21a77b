import {useSignal} from '@preact/signals';
import {getOwn} from '@xviz-loaders/xviz/internal';
import type {JSX} from 'preact';
import {Guard} from '../shell/guard.js';
import {Icon} from '../shell/icon.js';
import type {Session} from '../state/session.js';
import {Metric, Signals} from './metric.js';
import {Plot} from './plot.js';
import type {Panel} from './read-layout.js';
import {Select} from './select.js';
import {Table} from './table.js';
import {Video} from './video.js';
import {WidgetFrame, type WidgetProps} from './widget-frame.js';

const WIDGETS: Record<string, (props: WidgetProps) => JSX.Element> = {
  CONTAINER: Container,
  METRIC: Metric,
  SIGNALS: Signals,
  PLOT: Plot,
  TABLE: Table,
  TREETABLE: Table,
  VIDEO: Video,
  SELECT: Select
};

export function Panels({session}: {session: Session}): JSX.Element {
  const panels = session.panels.value;
  return (
    <div class="panels">
      {panels.map(panel => (
        <Section key={`${panel.isDeclared} ${panel.name}`} session={session} panel={panel} />
      ))}
      {panels.length === 0 && <p class="hint">A log’s cameras, signals and tables show here.</p>}
    </div>
  );
}

/** A closed panel is not rendered, so it costs nothing while the log plays. */
function Section({session, panel: {name, widget}}: {session: Session; panel: Panel}): JSX.Element {
  const isOpen = useSignal(true);
  return (
    <section class="panel" aria-label={name}>
      <h2>
        <button
          type="button"
          aria-expanded={isOpen.value}
          onClick={() => {
            isOpen.value = !isOpen.value;
          }}
        >
          <Icon name="chevron" />
          {name}
        </button>
      </h2>
      {isOpen.value && <AnyWidget session={session} widget={widget} />}
    </section>
  );
}

function AnyWidget(props: WidgetProps): JSX.Element {
  const Body = getOwn(WIDGETS, props.widget.type) ?? Unknown;
  // Widgets keep computed values, which would go on reading the old streams.
  const key = Body === Container || Body === Signals ? undefined : JSON.stringify(props.widget);
  return (
    <Guard key={key}>
      <Body {...props} />
    </Guard>
  );
}

function Container({session, widget}: WidgetProps): JSX.Element {
  return (
    <div class="container" data-horizontal={widget.isHorizontal}>
      {widget.children.map((child, index) => (
        <AnyWidget key={index} session={session} widget={child} />
      ))}
    </div>
  );
}

function Unknown({widget}: WidgetProps): JSX.Element {
  return (
    <WidgetFrame widget={widget}>
      <p class="hint">The viewer has no component of the type “{widget.type}”.</p>
    </WidgetFrame>
  );
}
