import type {Camera} from './camera.js';

/** A pointer that moves less than this many pixels is a click. */
const CLICK_SLOP = 4;
const LINE_PIXELS = 20;

/** Moves the camera with drags, the wheel and two fingers, until the signal aborts. */
export function listenForGestures(
  element: HTMLElement,
  getCamera: () => Camera,
  onClick: (x: number, y: number) => void,
  signal: AbortSignal
): void {
  const pointers = new Map<number, PointerEvent>();
  let travel = 0;

  const press = (event: PointerEvent): void => {
    element.setPointerCapture(event.pointerId);
    travel = pointers.size > 0 ? Infinity : 0;
    pointers.set(event.pointerId, event);
  };
  const move = (event: PointerEvent): void => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    pointers.set(event.pointerId, event);
    const [x, y] = [event.clientX - last.clientX, event.clientY - last.clientY];
    travel += Math.hypot(x, y);
    if (travel < CLICK_SLOP) return;
    const other = [...pointers.values()].find(pointer => pointer !== event);
    if (other) getCamera().zoom(getGap(last, other) / getGap(event, other));
    const isAlternate = Boolean(other) || event.shiftKey || event.buttons > 1;
    getCamera().drag(x / pointers.size, y / pointers.size, isAlternate);
  };
  const release = (event: PointerEvent): void => {
    const isClick = pointers.delete(event.pointerId) && travel < CLICK_SLOP && event.button === 0;
    if (isClick && event.type === 'pointerup') onClick(event.offsetX, event.offsetY);
  };
  const wheel = (event: WheelEvent): void => {
    event.preventDefault();
    const pixels =
      event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : LINE_PIXELS);
    // A pinch on a trackpad comes as a wheel with Ctrl held, in small steps.
    getCamera().zoom(Math.exp(pixels * (event.ctrlKey ? 0.01 : 0.0015)));
  };

  element.addEventListener('pointerdown', press, {signal});
  element.addEventListener('pointermove', move, {signal});
  element.addEventListener('pointerup', release, {signal});
  element.addEventListener('pointercancel', release, {signal});
  element.addEventListener('wheel', wheel, {signal, passive: false});
  element.addEventListener('contextmenu', event => event.preventDefault(), {signal});
}

function getGap(a: PointerEvent, b: PointerEvent): number {
  return Math.max(1, Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY));
}
