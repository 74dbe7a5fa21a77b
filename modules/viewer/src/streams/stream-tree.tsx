import {useComputed, useSignal} from '@preact/signals';
import type {XVIZFrame} from '@xviz-loaders/stream-buffer';
import type {StreamMetadata} from '@xviz-loaders/xviz';
import {getOwn, PRIMITIVE_KINDS} from '@xviz-loaders/xviz/internal';
import type {JSX} from 'preact';
import {formatValue} from '../format.js';
import {Icon, IconButton, type IconName} from '../shell/icon.js';
import type {Session} from '../state/session.js';
import {groupStreams, type StreamNode} from './group-streams.js';
import {StreamOptions} from './stream-options.js';

/** With more streams than this, folders start out closed. */
const MANY_STREAMS = 80;
const MAX_SUMMARY = 8;
const COMPACT = new Intl.NumberFormat('en', {notation: 'compact'});
const ICONS: Record<string, IconName> = {
  POSE: 'pose',
  TIME_SERIES: 'signal',
  VARIABLE: 'variable',
  UI_PRIMITIVE: 'table',
  FUTURE_INSTANCE: 'future',
  POINT: 'points',
  POLYGON: 'polygon',
  POLYLINE: 'polyline',
  CIRCLE: 'circle',
  STADIUM: 'stadium',
  TEXT: 'text',
  IMAGE: 'image'
};

export function StreamTree({session}: {session: Session}): JSX.Element {
  const filter = useSignal('');
  const words = filter.value.trim().toLowerCase();
  const all = Object.keys(session.state.streams.value);
  const names = all.filter(name => name.toLowerCase().includes(words));
  return (
    <>
      <input
        type="search"
        aria-label="Filter streams"
        placeholder="Filter streams"
        value={filter}
        onInput={({currentTarget}) => {
          filter.value = currentTarget.value;
        }}
      />
      <div class="stream-tree">
        <Branches
          session={session}
          nodes={groupStreams(names)}
          startsOpen={names.length <= MANY_STREAMS}
        />
        {names.length === 0 && (
          <p class="hint">
            {all.length > 0 ? 'No stream has that in its name.' : 'No streams yet.'}
          </p>
        )}
      </div>
      <StreamOptions session={session} />
    </>
  );
}

type BranchProps = {session: Session; startsOpen: boolean};

function Branches({nodes, ...props}: BranchProps & {nodes: StreamNode[]}): JSX.Element {
  return (
    <ul>
      {nodes.map(node => (
        <Branch key={node.path} node={node} {...props} />
      ))}
    </ul>
  );
}

function Branch({session, node, startsOpen}: BranchProps & {node: StreamNode}): JSX.Element {
  const choice = useSignal<boolean | null>(null);
  if (node.children.length === 0)
    return (
      <li>
        <Row session={session} node={node} />
      </li>
    );

  const isOpen = choice.value ?? startsOpen;
  // A stream that is also a folder gets a row of its own, so that it can be hidden alone.
  const {stream, label, path} = node;
  const own = stream === undefined ? [] : [{label, path, stream, streams: [stream], children: []}];
  const fold = (
    <IconButton
      icon="chevron"
      label={`Streams in ${path}`}
      aria-expanded={isOpen}
      onClick={() => {
        choice.value = !isOpen;
      }}
    />
  );
  return (
    <li>
      <Row session={session} node={{...node, stream: undefined}} fold={fold} />
      {isOpen && (
        <Branches session={session} nodes={[...own, ...node.children]} startsOpen={startsOpen} />
      )}
    </li>
  );
}

function Row({
  session,
  node,
  fold
}: {
  session: Session;
  node: StreamNode;
  fold?: JSX.Element;
}): JSX.Element {
  const {stream, label, path} = node;
  const declared = session.state.streams.value;
  const hidden = session.state.hiddenStreams.value;
  const streams = node.streams.filter(name => declared[name]?.category !== 'POSE');
  const shown = streams.filter(name => !hidden.has(name));
  const isPose = streams.length === 0;
  const toggle = (): void => {
    const others = [...hidden].filter(name => !streams.includes(name));
    session.player.setHiddenStreams(
      shown.length === streams.length ? [...others, ...streams] : others
    );
  };
  return (
    <div class="stream-row" data-hidden={!isPose && shown.length === 0} data-folder={Boolean(fold)}>
      {fold ?? <Icon name={getIcon(declared[stream ?? ''])} />}
      <label
        title={
          isPose
            ? `${stream ?? path}: poses place other streams, so they stay on`
            : (stream ?? path)
        }
      >
        <span class="name">{label}</span>
        {stream !== undefined && <Summary session={session} stream={stream} />}
        <input
          type="checkbox"
          aria-label={stream ?? `All of ${path}`}
          disabled={isPose}
          checked={shown.length === streams.length}
          indeterminate={shown.length > 0 && shown.length < streams.length}
          onChange={toggle}
        />
      </label>
    </div>
  );
}

function Summary({session, stream}: {session: Session; stream: string}): JSX.Element {
  const text = useComputed(() => summarize(session.state.frame.value, stream));
  return <span class="summary">{text}</span>;
}

/** A signal's value, or how many things a stream holds. */
function summarize(frame: XVIZFrame | null, stream: string): string {
  const datum = frame?.streams[stream];
  if (!datum) return '';
  if (Array.isArray(datum)) {
    const text = datum.length === 1 ? formatValue(datum[0].variable) : COMPACT.format(datum.length);
    // The name matters more, and the panels have the value in full.
    return text.length > MAX_SUMMARY ? '…' : text;
  }
  if (datum.points) return COMPACT.format(datum.points.positions.length / 3);
  const list =
    datum.treetable?.nodes ?? datum.variable?.[0]?.values ?? datum.lookAheads ?? datum.visuals;
  return COMPACT.format(
    list?.length ?? PRIMITIVE_KINDS.reduce((sum, kind) => sum + (datum[kind]?.length ?? 0), 0)
  );
}

function getIcon(metadata: StreamMetadata | undefined): IconName {
  return (
    getOwn(ICONS, metadata?.category ?? '') ??
    getOwn(ICONS, metadata?.primitive_type ?? '') ??
    'circle'
  );
}
