import {useComputed} from '@preact/signals';
import type {JSX} from 'preact';
import {IconButton} from '../shell/icon.js';
import type {Session} from '../state/session.js';
import {CAMERA_MODES} from './camera.js';

const LABELS = {follow: 'Follow', top: 'Top-down', driver: 'Driver'};

export function CameraBar({session}: {session: Session}): JSX.Element | null {
  const {camera, state} = session;
  // As text, so that a frame with the same poses renders nothing.
  const poseList = useComputed(() =>
    JSON.stringify(Object.keys(state.frame.value?.poses ?? {}).sort())
  );
  const hasFrame = useComputed(() => state.frame.value !== null);
  const poses: string[] = JSON.parse(poseList.value);
  if (!hasFrame.value) return null;

  return (
    <fieldset class="camera-bar floating" aria-label="Camera">
      {CAMERA_MODES.map((mode, index) => (
        <button
          type="button"
          key={mode}
          title={`${LABELS[mode]} camera (${index + 1})`}
          aria-pressed={camera.mode.value === mode}
          onClick={() => camera.setMode(mode)}
        >
          {LABELS[mode]}
        </button>
      ))}
      {poses.length > 1 && (
        <select
          aria-label="Pose to follow"
          value={camera.pose.value ?? ''}
          onChange={({currentTarget}) => {
            camera.pose.value = currentTarget.value || null;
          }}
        >
          <option value="">Main pose</option>
          {poses.map(pose => (
            <option key={pose} value={pose}>
              {pose}
            </option>
          ))}
        </select>
      )}
      <IconButton icon="reset" label="Reset the view" shortcut="R" onClick={() => camera.reset()} />
    </fieldset>
  );
}
