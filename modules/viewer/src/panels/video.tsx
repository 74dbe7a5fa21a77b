import {effect, useComputed, useSignal} from '@preact/signals';
import type {JSX} from 'preact';
import {useEffect, useRef} from 'preact/hooks';
import {getLastSegment} from '../format.js';
import {IconButton} from '../shell/icon.js';
import type {Session} from '../state/session.js';
import {explainAbsence, type WidgetProps} from './widget-frame.js';

const UNADJUSTED = {Brightness: 1, Contrast: 1, Saturation: 1};

/** The cameras of a video component: all of them side by side, or the one that is chosen. */
export function Video({session, widget}: WidgetProps): JSX.Element {
  const chosen = useSignal('');
  const isAdjusting = useSignal(false);
  const levels = useSignal(UNADJUSTED);
  // Converters declare every camera of a vehicle, also those that they left out.
  const present = widget.streams.filter(name => name in session.state.streams.value);
  const cameras = present.length > 0 ? present : widget.streams;
  const shown = chosen.value ? [chosen.value] : cameras;
  const {Brightness, Contrast, Saturation} = levels.value;
  const filter =
    levels.value === UNADJUSTED
      ? ''
      : `brightness(${Brightness}) contrast(${Contrast}) saturate(${Saturation})`;
  return (
    <div class="widget video">
      {cameras.length > 1 && (
        <select
          aria-label="Camera to show"
          value={chosen.value}
          onChange={({currentTarget}) => {
            chosen.value = currentTarget.value;
          }}
        >
          <option value="">All {cameras.length} cameras</option>
          {cameras.map(name => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
      )}
      <div class="cameras" data-many={shown.length > 2}>
        {shown.map(name => (
          <CameraImage key={name} session={session} stream={name} filter={filter} />
        ))}
        <IconButton
          icon="adjust"
          label="Adjust the picture"
          aria-pressed={isAdjusting.value}
          onClick={() => {
            isAdjusting.value = !isAdjusting.value;
          }}
        />
      </div>
      {isAdjusting.value &&
        Object.entries(levels.value).map(([name, level]) => (
          <label key={name}>
            {name}
            <input
              type="range"
              min={0}
              max={3}
              step={0.1}
              value={level}
              onInput={({currentTarget}) => {
                levels.value = {...levels.value, [name]: currentTarget.valueAsNumber};
              }}
            />
          </label>
        ))}
    </div>
  );
}

function CameraImage({
  session,
  stream,
  filter
}: {
  session: Session;
  stream: string;
  filter: string;
}): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const isBroken = useSignal(false);
  const file = useComputed(() => session.state.frame.value?.streams[stream]?.images?.data[0]);
  const problem = useComputed(() => {
    if (!file.value) return explainAbsence(session, [stream]);
    return isBroken.value ? 'This image cannot be decoded' : '';
  });

  useEffect(() => {
    const element = canvas.current as HTMLCanvasElement;
    let drawn: Uint8Array | undefined;
    let isDecoding = false;
    // One image at a time, and then the newest, so that a slow decoder skips and never lags.
    const catchUp = async (): Promise<void> => {
      isDecoding = true;
      for (
        let next = file.peek();
        next && next !== drawn && element.isConnected;
        next = file.peek()
      ) {
        drawn = next;
        isBroken.value = !(await drawImage(element, next));
      }
      isDecoding = false;
    };
    return effect(() => void (file.value && !isDecoding && catchUp()));
  }, [file, isBroken]);

  return (
    <div class="camera" data-stale={problem.value !== ''}>
      <canvas ref={canvas} role="img" aria-label={stream} style={{filter}} />
      <span class="camera-name" title={stream}>
        {getLastSegment(stream)}
      </span>
      {problem.value && <p>{problem.value}</p>}
    </div>
  );
}

async function drawImage(canvas: HTMLCanvasElement, file: Uint8Array): Promise<boolean> {
  const bitmap = await createImageBitmap(new Blob([file as Uint8Array<ArrayBuffer>])).catch(
    () => null
  );
  if (!bitmap) return false;
  const {width, height} = bitmap;
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height});
  // The canvas takes the bitmap over, and frees the one before it.
  canvas.getContext('bitmaprenderer')?.transferFromImageBitmap(bitmap);
  return true;
}
