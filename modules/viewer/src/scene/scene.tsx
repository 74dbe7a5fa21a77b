import {useComputed} from '@preact/signals';
import {describeError} from '@xviz-loaders/xviz/internal';
import type {JSX} from 'preact';
import {useEffect, useMemo, useRef} from 'preact/hooks';
import {Guard} from '../shell/guard.js';
import {SceneMessages} from '../shell/scene-messages.js';
import type {Viewer} from '../state/viewer.js';
import {CameraBar} from './camera-bar.js';
import {Inspector, Tooltip} from './inspector.js';
import {SceneState} from './scene-state.js';

const NO_WEBGL =
  'This browser has no WebGL 2. Turn on hardware acceleration, or try another browser';
const CONTEXT_LOST = 'The browser took the graphics context away';

/** The 3D view, and all that floats over it. */
export function Scene({viewer}: {viewer: Viewer}): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const scene = useMemo(() => new SceneState(), []);
  const isBusy = useComputed(
    () =>
      !scene.failure.value && (!scene.isDrawn.value || viewer.session.value.state.isBuffering.value)
  );
  const session = viewer.session.value;

  useEffect(() => {
    const element = canvas.current as HTMLCanvasElement;
    const fail = (words: string): void => {
      scene.failure.value = words;
    };
    if (!hasWebGL()) return fail(NO_WEBGL);
    element.addEventListener('webglcontextlost', () => fail(CONTEXT_LOST));
    const stage = import('./stage.js').then(({Stage}) => new Stage(element, viewer, scene));
    stage.catch(error => fail(describeError(error)));
    return () => void stage.then(opened => opened.close());
  }, [viewer, scene]);

  return (
    <main class="scene">
      <div class="stage">
        <canvas ref={canvas} role="img" aria-label="3D scene" aria-busy={isBusy} />
      </div>
      <Guard key={session}>
        {!scene.failure.value && <CameraBar session={session} />}
        <Inspector session={session} />
        <Tooltip scene={scene} />
        <SceneMessages viewer={viewer} session={session} scene={scene} />
      </Guard>
      {scene.credit.value && <p class="credit">{scene.credit}</p>}
    </main>
  );
}

function hasWebGL(): boolean {
  const context = document.createElement('canvas').getContext('webgl2');
  context?.getExtension('WEBGL_lose_context')?.loseContext();
  return context !== null;
}
