import {useSignal} from '@preact/signals';
import type {JSX} from 'preact';
import {useEffect} from 'preact/hooks';
import {Panels} from '../panels/panels.js';
import {Scene} from '../scene/scene.js';
import type {Viewer} from '../state/viewer.js';
import {Timeline} from '../timeline/timeline.js';
import {Dialogs} from './dialogs.js';
import {Dock} from './dock.js';
import {Guard} from './guard.js';
import {Header} from './header.js';
import {Icon} from './icon.js';
import {Sidebar} from './sidebar.js';

export function App({viewer}: {viewer: Viewer}): JSX.Element {
  const session = viewer.session.value;
  return (
    <div class="app">
      <Header viewer={viewer} session={session} />
      <div class="workspace">
        <Dock side="left" label="Streams and log" width={248} isOpen={viewer.showsSidebar.value}>
          <Guard key={session}>
            <Sidebar viewer={viewer} session={session} />
          </Guard>
        </Dock>
        <Scene viewer={viewer} />
        <Dock
          side="right"
          label="Panels"
          width={innerWidth < 1400 ? 320 : 352}
          isOpen={viewer.showsPanels.value && !session.isSceneOnly.value}
        >
          <Guard key={session}>
            <Panels session={session} />
          </Guard>
        </Dock>
      </div>
      <Timeline key={session} session={session} />
      <Dialogs viewer={viewer} />
      <DropTarget viewer={viewer} />
      <output class="toast floating">{viewer.toast}</output>
    </div>
  );
}

/** The whole page takes a drop. */
function DropTarget({viewer}: {viewer: Viewer}): JSX.Element | null {
  // Each child that the pointer crosses has its own enter and leave.
  const depth = useSignal(0);
  useEffect(() => {
    const listening = new AbortController();
    const listen = (
      type: 'dragenter' | 'dragover' | 'dragleave' | 'drop',
      act?: (transfer: DataTransfer) => void
    ): void =>
      addEventListener(
        type,
        event => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          act?.(event.dataTransfer);
        },
        {signal: listening.signal}
      );
    listen('dragenter', () => depth.value++);
    listen('dragover');
    listen('dragleave', () => depth.value--);
    listen('drop', transfer => {
      depth.value = 0;
      void viewer.openDrop(transfer);
    });
    return () => listening.abort();
  }, [viewer, depth]);

  if (depth.value <= 0) return null;
  return (
    <div class="drop-target">
      <Icon name="folder" />
      <h2>Drop to open</h2>
      <p>A folder of frames, an MCAP file or a file of messages. Nothing is uploaded.</p>
    </div>
  );
}
