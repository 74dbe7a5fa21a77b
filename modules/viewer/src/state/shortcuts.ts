import {CAMERA_MODES} from '../scene/camera.js';
import type {Session} from './session.js';
import type {Viewer} from './viewer.js';

export const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 8];

const KEY_PIXELS = 40;
const DIRECTIONS: Record<string, [number, number]> = {w: [0, 1], a: [1, 0], s: [0, -1], d: [-1, 0]};

type Shortcut = {
  /** Values of `KeyboardEvent.key`, with letters in lower case. */
  keys: string[];
  /** What the help shows, if not `keys`. */
  labels?: string[];
  words: string;
  run(session: Session, key: string, event: KeyboardEvent, viewer: Viewer): void;
};

/** Both the key handler and the help read this. */
export const SHORTCUTS: Shortcut[] = [
  {keys: [' '], labels: ['Space'], words: 'Play or pause', run: session => session.togglePlay()},
  {
    keys: ['ArrowLeft', 'ArrowRight'],
    labels: ['←', '→'],
    words: 'One frame back or on. With Shift, one second',
    run(session, key, {shiftKey}) {
      const direction = key === 'ArrowLeft' ? -1 : 1;
      if (shiftKey) session.seekBy(direction);
      else session.player.step(direction);
    }
  },
  {
    keys: ['Home', 'End'],
    words: 'To the start, or to the end or the newest live data',
    run({player, state}, key) {
      if (key === 'End' && state.isLive.value) player.follow();
      else player.seek(key === 'Home' ? -Infinity : Infinity);
    }
  },
  {
    keys: ['[', ']'],
    words: 'Slower or faster',
    run({player, state}, key) {
      const speed = SPEEDS[SPEEDS.indexOf(state.speed.value) + (key === '[' ? -1 : 1)];
      if (speed) player.setSpeed(speed);
    }
  },
  {keys: ['l'], words: 'Loop', run: ({player, state}) => player.setLoop(!state.loop.value)},
  {
    keys: ['1', '2', '3'],
    words: 'Follow, top-down or driver camera',
    run: ({camera}, key) => camera.setMode(CAMERA_MODES[Number(key) - 1])
  },
  {
    keys: Object.keys(DIRECTIONS),
    words: 'Turn the camera. With Shift, move it',
    run({camera}, key, {shiftKey}) {
      const [x, y] = DIRECTIONS[key];
      camera.drag(x * KEY_PIXELS, y * KEY_PIXELS, shiftKey);
    }
  },
  {
    keys: ['+', '=', '-'],
    labels: ['+', '−'],
    words: 'Zoom in or out',
    run: ({camera}, key) => camera.zoom(key === '-' ? 1.25 : 0.8)
  },
  {keys: ['r'], words: 'Reset the view', run: ({camera}) => camera.reset()},
  {
    keys: ['Escape'],
    labels: ['Esc'],
    words: 'Clear the selection',
    run({selection}) {
      selection.value = null;
    }
  },
  {
    keys: ['o', '?'],
    words: 'Open a log, or this help',
    run(_session, key, _event, {dialog}) {
      dialog.value = key === 'o' ? 'open' : 'help';
    }
  }
];

export function listenForShortcuts(viewer: Viewer): void {
  addEventListener('keydown', event => {
    const isAltGraph = event.getModifierState('AltGraph');
    if ((event.ctrlKey || event.metaKey || event.altKey) && !isAltGraph) return;
    if (event.defaultPrevented || viewer.dialog.value || belongsToControl(event)) return;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const shortcut = SHORTCUTS.find(({keys}) => keys.includes(key));
    if (!shortcut) return;
    event.preventDefault();
    shortcut.run(viewer.session.value, key, event, viewer);
  });

  // After a click, Space should play and not press the same button again.
  addEventListener('click', ({detail, target}) => {
    const control = (target as Element).closest<HTMLElement>(
      'button, summary, label, [type=checkbox]'
    );
    const focused = document.activeElement as HTMLElement | null;
    if (detail > 0 && control && !control.closest('dialog') && focused?.matches(PRESSABLE))
      focused.blur();
  });
}

const PRESSABLE = 'button, summary, [type=checkbox]';

function belongsToControl({target, key}: KeyboardEvent): boolean {
  const element = target as Element;
  if (element.matches(PRESSABLE)) return key === ' ';
  if (element.matches('[type=range]')) return key.length > 1;
  return element.matches('input, select');
}
