import type {ComponentChildren, JSX} from 'preact';
import {useLayoutEffect, useRef} from 'preact/hooks';
import {SHORTCUTS} from '../state/shortcuts.js';
import type {Viewer} from '../state/viewer.js';
import {Icon, IconButton} from './icon.js';

const DIALOGS = {
  open: {title: 'Open a log', Body: OpenLog},
  backdrop: {title: 'Backdrop', Body: ChooseBackdrop},
  help: {title: 'Keyboard and mouse', Body: Help}
};

export function Dialogs({viewer}: {viewer: Viewer}): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  const dialog = viewer.dialog.value && DIALOGS[viewer.dialog.value];
  useLayoutEffect(() => {
    if (dialog) element.current?.showModal();
    else element.current?.close();
  }, [dialog]);
  const close = (): void => {
    viewer.dialog.value = null;
  };
  return (
    <dialog ref={element} aria-label={dialog?.title} closedby="any" onCancel={close}>
      {dialog && (
        <>
          <header>
            <h2>{dialog.title}</h2>
            <IconButton icon="close" label="Close" onClick={close} />
          </header>
          <dialog.Body viewer={viewer} />
        </>
      )}
    </dialog>
  );
}

function OpenLog({viewer}: {viewer: Viewer}): JSX.Element {
  const {choice} = viewer.session.value;
  const pick = (isFolder: boolean) => (): void => {
    const input = Object.assign(document.createElement('input'), {
      type: 'file',
      multiple: true,
      webkitdirectory: isFolder
    });
    input.onchange = () => viewer.open({type: 'files', files: [...(input.files ?? [])]});
    input.click();
  };
  return (
    <>
      <AddressForm
        label="Address"
        action="Open"
        placeholder="https://example.com/drive/ or ws://localhost:8081"
        value={choice.type === 'url' ? choice.url : ''}
        onSubmit={url => viewer.open({type: 'url', url})}
      >
        A folder of frames, an MCAP file, a file of messages, or a WebSocket server.
      </AddressForm>
      <div class="drop-hint">
        <Icon name="folder" />
        <p>Drop a folder or a file anywhere. Nothing is uploaded.</p>
        <div class="actions">
          <button type="button" class="button" onClick={pick(true)}>
            Choose a folder
          </button>
          <button type="button" class="button" onClick={pick(false)}>
            Choose files
          </button>
        </div>
      </div>
      <button type="button" class="quiet" onClick={() => viewer.open({type: 'demo'})}>
        <Icon name="play" />
        Play the simulated drive
      </button>
    </>
  );
}

function ChooseBackdrop({viewer}: {viewer: Viewer}): JSX.Element {
  const choose = (address: string | null): void => {
    // By way of null, so that the same address is tried again.
    viewer.tiles.value = null;
    viewer.tiles.value = address;
    viewer.dialog.value = null;
  };
  return (
    <>
      <AddressForm
        label="I3S layer or 3D Tiles tileset"
        action="Show"
        placeholder="https://example.com/SceneServer/layers/0"
        value={viewer.tiles.value ?? ''}
        onSubmit={choose}
      >
        It is drawn around a log that has a map origin. Put a token in the address, as ?token=…
      </AddressForm>
      {viewer.tiles.value && (
        <button type="button" class="quiet" onClick={() => choose(null)}>
          <Icon name="close" />
          Remove the backdrop
        </button>
      )}
    </>
  );
}

type AddressFormProps = {
  label: string;
  action: string;
  placeholder: string;
  value: string;
  onSubmit(address: string): void;
  children: ComponentChildren;
};

function AddressForm({
  label,
  action,
  placeholder,
  value,
  onSubmit,
  children
}: AddressFormProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const submit = (event: Event): void => {
    event.preventDefault();
    const address = input.current?.value.trim();
    if (address) onSubmit(address);
  };
  return (
    <form class="address-form" onSubmit={submit}>
      <label for="address">{label}</label>
      <input
        id="address"
        ref={input}
        type="text"
        inputMode="url"
        spellcheck={false}
        autofocus
        required
        placeholder={placeholder}
        defaultValue={value}
        onFocus={event => event.currentTarget.select()}
      />
      <button type="submit" class="button primary">
        {action}
      </button>
      <p class="hint">{children}</p>
    </form>
  );
}

const GESTURES = [
  {keys: ['Drag'], words: 'Turn the camera. From above, move it'},
  {keys: ['Right drag'], words: 'Move the camera. From above, turn it'},
  {keys: ['Click'], words: 'Select an object'}
];

function Help(): JSX.Element {
  const keyboard = SHORTCUTS.map(({keys, labels, words}) => ({
    keys: labels ?? keys.map(key => (key.length === 1 ? key.toUpperCase() : key)),
    words
  }));
  return (
    <dl class="shortcuts">
      {[...keyboard, ...GESTURES].map(({keys, words}) => (
        <div key={words}>
          <dt>
            {keys.map(key => (
              <kbd key={key}>{key}</kbd>
            ))}
          </dt>
          <dd>{words}</dd>
        </div>
      ))}
    </dl>
  );
}
