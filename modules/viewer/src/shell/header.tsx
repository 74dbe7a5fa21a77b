import {type Signal, useComputed} from '@preact/signals';
import type {JSX} from 'preact';
import type {Session} from '../state/session.js';
import type {Viewer} from '../state/viewer.js';
import {Icon, IconButton} from './icon.js';
import {getStatus} from './status.js';

export function Header({viewer, session}: {viewer: Viewer; session: Session}): JSX.Element {
  return (
    <header class="header">
      <img src="icon.svg" alt="" width="24" height="24" />
      <span class="brand">XVIZ Viewer</span>
      <h1>{session.name}</h1>
      <StatusPill key={session} session={session} />
      <NoticeCount viewer={viewer} session={session} />
      <nav aria-label="Viewer">
        <button
          type="button"
          class="quiet"
          title="Open a log (O)"
          onClick={() => viewer.showDialog('open')}
        >
          <Icon name="folder" />
          Open
        </button>
        <button
          type="button"
          class="quiet"
          title="Add an I3S or 3D Tiles backdrop"
          onClick={() => viewer.showDialog('backdrop')}
        >
          <Icon name="city" />
          Backdrop
        </button>
        <button
          type="button"
          class="quiet"
          title="Copy a link to this log and time"
          onClick={() => viewer.copyLink()}
        >
          <Icon name="link" />
          Copy link
        </button>
        <span class="divider" />
        <DockToggle icon="left" label="Show streams" isOpen={viewer.showsSidebar} />
        {session.isSceneOnly.value ? (
          <IconButton icon="right" label="This log has no panels" disabled />
        ) : (
          <DockToggle icon="right" label="Show panels" isOpen={viewer.showsPanels} />
        )}
        <IconButton
          icon="keys"
          label="Keyboard shortcuts"
          shortcut="?"
          onClick={() => viewer.showDialog('help')}
        />
      </nav>
    </header>
  );
}

function DockToggle({
  isOpen,
  ...props
}: {
  icon: 'left' | 'right';
  label: string;
  isOpen: Signal<boolean>;
}): JSX.Element {
  const toggle = (): void => {
    isOpen.value = !isOpen.value;
  };
  return <IconButton {...props} aria-pressed={isOpen.value} onClick={toggle} />;
}

function StatusPill({session}: {session: Session}): JSX.Element {
  const status = useComputed(() => getStatus(session));
  const words = useComputed(() => status.value.words);
  const tone = useComputed(() => status.value.tone);
  return (
    <output class="status" aria-label="Status" data-tone={tone} title={session.connectionProblem}>
      {words}
    </output>
  );
}

function NoticeCount({viewer, session}: {viewer: Viewer; session: Session}): JSX.Element | null {
  const count = session.notices.value.length;
  if (count === 0) return null;
  return (
    <button type="button" class="quiet warning" onClick={() => viewer.showTab('notices')}>
      <Icon name="warning" />
      {count} {count === 1 ? 'notice' : 'notices'}
    </button>
  );
}
