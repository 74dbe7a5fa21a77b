import {useComputed, useSignal} from '@preact/signals';
import type {TimeRange} from '@xviz-loaders/xviz';
import type {JSX} from 'preact';
import {useRef} from 'preact/hooks';
import {clamp, formatDuration} from '../format.js';
import type {Session} from '../state/session.js';

const TICK_STEPS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
const MAX_TICKS = 12;

const toFraction = (time: number, range: TimeRange | null): number =>
  range && range.end > range.start
    ? clamp((time - range.start) / (range.end - range.start), 0, 1)
    : 0;

/** The track. Its keys are the page's shortcuts: the arrows, Home and End. */
export function Scrubber({session}: {session: Session}): JSX.Element {
  const {state} = session;
  const pointer = useSignal<number | null>(null);
  const wasPlaying = useRef(false);
  const length = useComputed(
    () => (state.timeRange.value?.end ?? 0) - (state.timeRange.value?.start ?? 0)
  );
  const played = useComputed(() => toFraction(state.time.value ?? 0, state.timeRange.value));
  const elapsed = useComputed(() => Number((played.value * length.value).toFixed(2)));
  const elapsedText = useComputed(() => formatDuration(elapsed.value));
  // A transform needs no layout.
  const playhead = useComputed(() => `transform: translateX(${100 * played.value}%)`);
  const fill = useComputed(() => `transform: scaleX(${played.value})`);
  const hoverStyle = useComputed(() =>
    pointer.value === null
      ? 'display: none'
      : `left: clamp(24px, ${100 * pointer.value}%, 100% - 24px)`
  );
  const hoverText = useComputed(() => {
    const seconds = (pointer.value ?? 0) * length.value;
    return state.isLive.value
      ? `−${formatDuration(length.value - seconds)}`
      : formatDuration(seconds);
  });

  const point = ({currentTarget, clientX, pointerId}: PointerEvent): void => {
    const track = currentTarget as HTMLElement;
    const {left, width} = track.getBoundingClientRect();
    pointer.value = clamp((clientX - left) / width, 0, 1);
    const range = state.timeRange.value;
    if (range && track.hasPointerCapture(pointerId))
      session.player.seek(range.start + pointer.value * length.value);
  };
  const grab = (event: PointerEvent): void => {
    if (event.button !== 0) return;
    (event.currentTarget as HTMLElement).setPointerCapture(event.pointerId);
    wasPlaying.current = state.isPlaying.value;
    session.player.pause();
    point(event);
  };
  const release = (): void => {
    // Playing from the very end of a log would start it again.
    if (wasPlaying.current && (played.value < 1 || state.isLive.value)) session.player.play();
  };

  return (
    <div
      class="scrubber"
      role="slider"
      tabIndex={0}
      aria-label="Time"
      aria-valuemin={0}
      aria-valuemax={length}
      aria-valuenow={elapsed}
      aria-valuetext={elapsedText}
      onPointerDown={grab}
      onPointerMove={point}
      onLostPointerCapture={release}
      onPointerLeave={() => {
        pointer.value = null;
      }}
    >
      <Ticks session={session} />
      <div class="track">
        <Buffered session={session} />
        <div class="played" style={fill} />
      </div>
      <div class="playhead" style={playhead} />
      <span class="pointer-time floating" style={hoverStyle}>
        {hoverText}
      </span>
    </div>
  );
}

function Buffered({session: {state}}: {session: Session}): JSX.Element {
  const range = state.timeRange.value;
  return (
    <>
      {state.buffered.value.map(({start, end}, index) => (
        <div
          key={index}
          class="buffered"
          style={{
            left: `${100 * toFraction(start, range)}%`,
            right: `${100 - 100 * toFraction(end, range)}%`
          }}
        />
      ))}
    </>
  );
}

/** From the start of a log, or back from the newest live data. */
function Ticks({session: {state}}: {session: Session}): JSX.Element | null {
  const {start = 0, end = 0} = state.timeRange.value ?? {};
  const length = end - start;
  if (length <= 0) return null;
  const isLive = state.isLive.value;
  const step =
    TICK_STEPS.find(seconds => length / seconds <= MAX_TICKS) ??
    3600 * Math.ceil(length / 3600 / MAX_TICKS);
  // The last label needs room to its side.
  const ticks = Array.from({length: Math.ceil((0.97 * length) / step)}, (_, index) => index * step);
  return (
    <div class="ticks" data-live={isLive} aria-hidden="true">
      {ticks.map(seconds => (
        <span key={seconds} style={{[isLive ? 'right' : 'left']: `${(100 * seconds) / length}%`}}>
          {isLive && seconds > 0 && '−'}
          {formatDuration(seconds, step < 1 ? 1 : 0)}
        </span>
      ))}
    </div>
  );
}
