import {useSignal} from '@preact/signals';
import type {ComponentChildren, JSX} from 'preact';
import {clamp} from '../format.js';

const [MIN_WIDTH, MAX_WIDTH, KEY_STEP] = [200, 720, 24];

type DockProps = {
  side: 'left' | 'right';
  label: string;
  width: number;
  isOpen: boolean;
  children: ComponentChildren;
};

/** A column beside the scene, whose inner edge can be dragged. */
export function Dock({
  side,
  label,
  width: firstWidth,
  isOpen,
  children
}: DockProps): JSX.Element | null {
  const width = useSignal(firstWidth);
  if (!isOpen) return null;
  const resize = (pixels: number): void => {
    width.value = clamp(Math.round(pixels), MIN_WIDTH, MAX_WIDTH);
  };
  return (
    <aside class={`dock dock-${side}`} aria-label={label} style={{width: width.value}}>
      {children}
      <hr
        tabIndex={0}
        aria-label={`Width of: ${label}`}
        aria-orientation="vertical"
        aria-valuemin={MIN_WIDTH}
        aria-valuemax={MAX_WIDTH}
        aria-valuenow={width.value}
        onPointerDown={event => {
          event.preventDefault();
          event.currentTarget.setPointerCapture(event.pointerId);
        }}
        onPointerMove={({currentTarget, pointerId, clientX}) => {
          if (currentTarget.hasPointerCapture(pointerId))
            resize(side === 'left' ? clientX : innerWidth - clientX);
        }}
        onKeyDown={event => {
          const direction = ['ArrowLeft', '', 'ArrowRight'].indexOf(event.key) - 1;
          if (Math.abs(direction) !== 1) return;
          event.preventDefault();
          resize(width.value + direction * (side === 'left' ? KEY_STEP : -KEY_STEP));
        }}
      />
    </aside>
  );
}
