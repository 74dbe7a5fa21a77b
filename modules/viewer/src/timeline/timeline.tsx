import {useComputed} from '@preact/signals';
import type {JSX} from 'preact';
import {formatDuration, formatTimestamp} from '../format.js';
import {IconButton} from '../shell/icon.js';
import type {Session} from '../state/session.js';
import {SPEEDS} from '../state/shortcuts.js';
import {Scrubber} from './scrubber.js';

const MAX_LOOK_AHEAD = 6;

export function Timeline({session}: {session: Session}): JSX.Element {
  const {state, player} = session;
  const hasRange = useComputed(() => state.timeRange.value !== null).value;
  const isPlaying = state.isPlaying.value && hasRange;
  return (
    <footer class="timeline">
      <Scrubber session={session} />
      <fieldset disabled={!hasRange} aria-label="Playback">
        <IconButton
          icon="back"
          label="Previous frame"
          shortcut="←"
          onClick={() => player.step(-1)}
        />
        <IconButton
          class="icon-button play"
          icon={isPlaying ? 'pause' : 'play'}
          label={isPlaying ? 'Pause' : 'Play'}
          shortcut="Space"
          onClick={() => session.togglePlay()}
        />
        <IconButton icon="forward" label="Next frame" shortcut="→" onClick={() => player.step(1)} />
        <Clock session={session} />
        <LookAhead session={session} />
        <label>
          Speed
          <select
            value={state.speed.value}
            onChange={({currentTarget}) => player.setSpeed(Number(currentTarget.value))}
          >
            {SPEEDS.map(speed => (
              <option key={speed} value={speed}>
                {speed}×
              </option>
            ))}
          </select>
        </label>
        {state.isLive.value ? (
          <button
            type="button"
            class="button"
            title="Go to the newest data (End)"
            disabled={state.isFollowing.value}
            onClick={() => player.follow()}
          >
            Go live
          </button>
        ) : (
          <IconButton
            icon="loop"
            label="Loop"
            shortcut="L"
            aria-pressed={state.loop.value}
            onClick={() => player.setLoop(!state.loop.value)}
          />
        )}
      </fieldset>
    </footer>
  );
}

/** Its signals go straight to text nodes, so a tick of the clock renders nothing. */
function Clock({session: {state}}: {session: Session}): JSX.Element {
  const elapsed = useComputed(() => {
    const {start = 0, end = 0} = state.timeRange.value ?? {};
    const time = state.time.value ?? start;
    if (!state.isLive.value) return formatDuration(time - start);
    return state.isFollowing.value ? 'Now' : `−${formatDuration(end - time)}`;
  });
  const length = useComputed(() => {
    const {start = 0, end = 0} = state.timeRange.value ?? {};
    return state.isLive.value ? '' : `/ ${formatDuration(end - start)}`;
  });
  const timestamp = useComputed(() =>
    state.time.value === null ? '' : formatTimestamp(state.time.value)
  );
  return (
    <p class="clock">
      <strong role="timer">{elapsed}</strong>
      <span>{length}</span>
      <span class="timestamp">{timestamp}</span>
    </p>
  );
}

function LookAhead({session}: {session: Session}): JSX.Element {
  const seconds = session.state.lookAhead.value;
  return (
    <label title="How far ahead predictions are shown">
      Look ahead
      <input
        type="range"
        min={0}
        max={MAX_LOOK_AHEAD}
        step={0.1}
        value={seconds}
        aria-label="Look ahead"
        aria-valuetext={`${seconds} seconds`}
        onInput={({currentTarget}) => session.player.setLookAhead(currentTarget.valueAsNumber)}
      />
      <span class="look-ahead">{seconds.toFixed(1)} s</span>
    </label>
  );
}
