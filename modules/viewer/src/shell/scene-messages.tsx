import {useComputed} from '@preact/signals';
import type {ComponentChildren, JSX} from 'preact';
import type {SceneState} from '../scene/scene-state.js';
import type {Session} from '../state/session.js';
import type {Viewer} from '../state/viewer.js';
import {Icon} from './icon.js';
import {explainError, getStatus} from './status.js';

type Props = {viewer: Viewer; session: Session; scene: SceneState};

/** Why the scene is empty, in its middle; or what is wrong with one that is not, at its foot. */
export function SceneMessages({viewer, session, scene}: Props): JSX.Element {
  const {state} = session;
  const hasFrame = useComputed(() => state.frame.value !== null).value;
  const isBlank = useComputed(() => isInGap(session)).value;
  const error = state.error.value && explainError(state.error.value);
  const connectionProblem =
    state.connection.value === 'closed' ? '' : session.connectionProblem.value;
  const retry = <Action words="Try again" onClick={() => session.reload()} />;
  const elsewhere = (
    <>
      <Action words="Open a log" isPrimary onClick={() => viewer.showDialog('open')} />
      {session.choice.type !== 'demo' && (
        <Action words="Play the simulated drive" onClick={() => viewer.open({type: 'demo'})} />
      )}
    </>
  );

  if (!hasFrame) {
    if (error)
      return (
        <Card {...error}>
          {elsewhere}
          {session.choice.type !== 'files' && retry}
        </Card>
      );
    if (connectionProblem) {
      const advice =
        'The viewer keeps trying. Check that the server is up, and allows this page’s origin.';
      return (
        <Card title="The server is not answering" detail={connectionProblem} advice={advice}>
          {elsewhere}
        </Card>
      );
    }
    const isOver =
      state.isLive.value &&
      (state.connection.value ?? 'closed') === 'closed' &&
      !state.progress.value;
    if (isOver)
      return (
        <Card title="There are no frames" advice="It opened, but ended before its first frame.">
          {elsewhere}
          {retry}
        </Card>
      );
    return <Loading session={session} />;
  }
  return (
    <>
      {scene.failure.value && (
        <Card
          title="The 3D view is not available"
          detail={scene.failure.value}
          advice="The timeline and the panels still work."
        >
          <Action words="Reload the page" onClick={() => location.reload()} />
        </Card>
      )}
      <div class="banners">
        {error && <Banner words={`${error.title}: ${error.detail}`}>{retry}</Banner>}
        {!error && connectionProblem && (
          <Banner
            words={`The connection was lost, and the viewer keeps trying: ${connectionProblem}`}
          />
        )}
        {scene.backdropProblem.value && (
          <Banner words={`The backdrop cannot be shown: ${scene.backdropProblem.value}`}>
            <Action words="Change" onClick={() => viewer.showDialog('backdrop')} />
            <Action
              words="Remove"
              onClick={() => {
                viewer.tiles.value = null;
              }}
            />
          </Banner>
        )}
        {isBlank && (
          <Banner words="No stream has a value at this time.">
            <Action
              words="Hold last values"
              onClick={() => session.player.setHoldLastValue(true)}
            />
          </Banner>
        )}
      </div>
    </>
  );
}

/** Whether playback rests where every value has expired. */
function isInGap({state}: Session): boolean {
  if (state.isPlaying.value || state.progress.value || state.holdLastValue.value) return false;
  const {streams, poses} = state.frame.value ?? {};
  return Object.keys({...streams, ...poses}).length + state.hiddenStreams.value.size === 0;
}

function Loading({session}: {session: Session}): JSX.Element {
  return (
    <div class="card loading">
      <h2>{getStatus(session).words}…</h2>
      <progress aria-label="Loading" value={session.state.progress.value?.fraction || undefined} />
      <p class="hint">{session.name}</p>
    </div>
  );
}

type CardProps = {title: string; detail?: string; advice: string; children: ComponentChildren};

function Card({title, detail, advice, children}: CardProps): JSX.Element {
  return (
    <div class="card floating" role="alert">
      <h2>
        <Icon name="warning" />
        {title}
      </h2>
      {detail && <p class="detail">{detail}</p>}
      {advice && <p class="hint">{advice}</p>}
      <div class="actions">{children}</div>
    </div>
  );
}

function Banner({words, children}: {words: string; children?: ComponentChildren}): JSX.Element {
  return (
    <div class="banner floating" role="alert">
      <Icon name="warning" />
      <p>{words}</p>
      {children}
    </div>
  );
}

function Action({
  words,
  isPrimary,
  onClick
}: {
  words: string;
  isPrimary?: boolean;
  onClick(): void;
}): JSX.Element {
  return (
    <button type="button" class={isPrimary ? 'button primary' : 'button'} onClick={onClick}>
      {words}
    </button>
  );
}
