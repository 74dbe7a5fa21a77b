import type {JSX} from 'preact';
import type {Session} from '../state/session.js';

const POINT_COLORS = [
  [null, 'As logged'],
  ['ELEVATION', 'By height'],
  ['DISTANCE_TO_VEHICLE', 'By distance']
] as const;

/** The settings that apply to all streams. */
export function StreamOptions({session}: {session: Session}): JSX.Element {
  const {state, pointColors} = session;
  const hasPoints = Object.values(state.streams.value).some(
    ({primitive_type}) => primitive_type === 'POINT'
  );
  return (
    <div class="stream-options">
      {hasPoints && (
        <label>
          Point colour
          <select
            value={pointColors.value ?? ''}
            onChange={({currentTarget}) => {
              [pointColors.value] = POINT_COLORS[currentTarget.selectedIndex];
            }}
          >
            {POINT_COLORS.map(([mode, words]) => (
              <option key={words} value={mode ?? ''}>
                {words}
              </option>
            ))}
          </select>
        </label>
      )}
      <label title="Keep showing each stream’s last value, however old it is">
        Hold last values
        <input
          type="checkbox"
          role="switch"
          aria-checked={state.holdLastValue.value}
          checked={state.holdLastValue.value}
          onChange={({currentTarget}) => session.player.setHoldLastValue(currentTarget.checked)}
        />
      </label>
    </div>
  );
}
