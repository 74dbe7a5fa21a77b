import {effect, signal} from '@preact/signals';
import {describeError} from '@xviz-loaders/xviz/internal';
import {readDroppedFiles} from './dropped-files.js';
import {readLink, writeLink} from './link.js';
import {type LogChoice, Session} from './session.js';

/** Browsers limit how often a page may change its address. */
const ADDRESS_DELAY_MS = 250;
const TOAST_MS = 3000;

type DialogName = 'open' | 'backdrop' | 'help';
export type SidebarTab = 'streams' | 'log' | 'notices';

/** What outlives a log: the layout, the backdrop and the page's address. */
export class Viewer {
  readonly tiles = signal(readLink(location.search).tiles);
  readonly session = signal(sessionFromAddress());
  readonly dialog = signal<DialogName | null>(null);
  readonly tab = signal<SidebarTab>('streams');
  readonly showsSidebar = signal(innerWidth >= 1000);
  readonly showsPanels = signal(innerWidth >= 760);
  readonly toast = signal('');
  #toastTimer?: ReturnType<typeof setTimeout>;

  constructor() {
    addEventListener('popstate', () => {
      this.tiles.value = readLink(location.search).tiles;
      this.#replace(sessionFromAddress());
    });
    effect(() => {
      document.title = `${this.session.value.name} · XVIZ Viewer`;
    });
    effect(() => {
      const {state} = this.session.value;
      const link = this.getLink(!state.isPlaying.value);
      const timer = setTimeout(() => history.replaceState(null, '', link), ADDRESS_DELAY_MS);
      return () => clearTimeout(timer);
    });
  }

  open(choice: LogChoice): void {
    this.#replace(new Session(choice));
    this.dialog.value = null;
    history.pushState(null, '', this.getLink(false));
  }

  async openDrop(transfer: DataTransfer): Promise<void> {
    try {
      this.open({type: 'files', ...(await readDroppedFiles(transfer))});
    } catch (error) {
      this.say(`The dropped files cannot be read: ${describeError(error)}`);
    }
  }

  getLink(withTime: boolean): string {
    const {choice, state, startTime} = this.session.value;
    const hasTime = withTime && choice.type !== 'files' && !state.isLive.value;
    return writeLink(location.href, {
      log: choice.type === 'url' ? choice.url : null,
      tiles: this.tiles.value,
      time: hasTime ? (state.time.value ?? startTime) : null
    });
  }

  async copyLink(): Promise<void> {
    const {choice, state, player} = this.session.value;
    if (choice.type === 'files') return this.say('A link cannot point at files on your computer.');
    try {
      await navigator.clipboard.writeText(this.getLink(true));
      this.say(
        state.isLive.value ? 'Copied a link to this session.' : 'Copied a link to this moment.'
      );
    } catch {
      // There is no clipboard on plain HTTP, other than on loopback.
      player.pause();
      this.say('The clipboard is not available. The address bar has the link.');
    }
  }

  showDialog(dialog: DialogName | null): void {
    this.dialog.value = dialog;
  }

  showTab(tab: SidebarTab): void {
    this.tab.value = tab;
    this.showsSidebar.value = true;
  }

  say(words: string): void {
    this.toast.value = words;
    clearTimeout(this.#toastTimer);
    this.#toastTimer = setTimeout(() => {
      this.toast.value = '';
    }, TOAST_MS);
  }

  #replace(session: Session): void {
    this.session.value.close();
    this.session.value = session;
  }
}

function sessionFromAddress(): Session {
  const {log, time} = readLink(location.search);
  return new Session(log ? {type: 'url', url: log} : {type: 'demo'}, time);
}
