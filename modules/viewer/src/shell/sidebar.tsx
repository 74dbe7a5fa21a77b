import {isRecord} from '@xviz-loaders/xviz/internal';
import type {JSX} from 'preact';
import {formatDuration, formatTimestamp} from '../format.js';
import {withoutSecrets} from '../state/link.js';
import type {Session} from '../state/session.js';
import type {SidebarTab, Viewer} from '../state/viewer.js';
import {StreamTree} from '../streams/stream-tree.js';
import {type Fact, Facts} from './facts.js';
import {Notices} from './notices.js';

const TABS: Record<SidebarTab, {label: string; Body(props: {session: Session}): JSX.Element}> = {
  streams: {label: 'Streams', Body: StreamTree},
  log: {label: 'Log', Body: LogInfo},
  notices: {label: 'Notices', Body: Notices}
};
const NAMES = Object.keys(TABS) as SidebarTab[];
const MAX_FACTS = 200;

export function Sidebar({viewer, session}: {viewer: Viewer; session: Session}): JSX.Element {
  const current = viewer.tab.value;
  const moveFocus = (event: KeyboardEvent): void => {
    if (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight') return;
    event.preventDefault();
    const index =
      (NAMES.indexOf(current) + (event.key === 'ArrowLeft' ? NAMES.length - 1 : 1)) % NAMES.length;
    viewer.showTab(NAMES[index]);
    ((event.currentTarget as Element).children[index] as HTMLElement).focus();
  };
  return (
    <>
      <div class="tabs" role="tablist" onKeyDown={moveFocus}>
        {NAMES.map(name => (
          <button
            key={name}
            type="button"
            role="tab"
            aria-selected={name === current}
            tabIndex={name === current ? 0 : -1}
            onClick={() => viewer.showTab(name)}
          >
            {TABS[name].label}
          </button>
        ))}
      </div>
      {NAMES.map(name => {
        const {label, Body} = TABS[name];
        // The tree stays, so that it keeps its filter and its folds.
        const isKept = name === current || name === 'streams';
        return (
          isKept && (
            <div
              key={name}
              class={`tab-panel tab-${name}`}
              role="tabpanel"
              aria-label={label}
              hidden={name !== current}
            >
              <Body session={session} />
            </div>
          )
        );
      })}
    </>
  );
}

function LogInfo({session: {choice, name, state}}: {session: Session}): JSX.Element {
  const range = state.timeRange.value;
  const metadata = state.metadata.value;
  const {start_time: _start, end_time: _end, ...info} = metadata?.log_info ?? {};
  const facts: Fact[] = [['Source', choice.type === 'url' ? withoutSecrets(choice.url) : name]];
  if (range && !state.isLive.value) {
    facts.push(
      ['Start', formatTimestamp(range.start)],
      ['Length', formatDuration(range.end - range.start)]
    );
  }
  if (metadata?.version) facts.push(['XVIZ version', String(metadata.version)]);
  return (
    <>
      <Facts facts={[...facts, ...toFacts(info).slice(0, MAX_FACTS)]} />
      {!metadata && state.status.value === 'ready' && (
        <p class="hint">This log has no metadata, so it is drawn with default styles.</p>
      )}
    </>
  );
}

function toFacts(record: Record<string, unknown>, prefix = ''): Fact[] {
  return Object.entries(record).flatMap(([key, value]): Fact[] => {
    if (isRecord(value)) return toFacts(value, `${prefix}${key} › `);
    return [[prefix + key, typeof value === 'string' ? value : JSON.stringify(value)]];
  });
}
