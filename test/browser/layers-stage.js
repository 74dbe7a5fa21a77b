// Runs in the page: one Deck, and ways to read what it has drawn.
import {Deck} from '@deck.gl/core';

export const errors = [];
let deck = null;
let picture = null;

/** Starts again with a new Deck, which becomes the global `deck`. */
export function createDeck({size = [200, 200], background = '#000', ...props}) {
  deck?.finalize();
  errors.length = 0;
  const canvas = document.createElement('canvas');
  document.body.replaceChildren(canvas);
  const [width, height] = size;
  picture = new OffscreenCanvas(width, height).getContext('2d', {willReadFrequently: true});
  picture.fillStyle = background;
  return new Promise(resolve => {
    deck = new Deck({
      canvas,
      width,
      height,
      onLoad: () => resolve(void Object.assign(globalThis, {deck})),
      onError: error => errors.push(error.message),
      ...props
    });
  });
}

export const nextFrame = () => new Promise(requestAnimationFrame);

/** Gives up before Jest does, so that a failure names what was waited for. */
export async function until(condition) {
  const deadline = performance.now() + 45_000;
  while (!condition()) {
    if (performance.now() > deadline) throw new Error(`This never came true: ${condition}`);
    await nextFrame();
  }
}

/** Sets props, waits until every layer has loaded, and keeps the picture. */
export async function draw(props = {}) {
  deck.setProps(props);
  await nextFrame();
  await nextFrame();
  await until(
    () =>
      errors.length > 0 ||
      (deck.props.layers.every(layer => layer.isLoaded) && !deck.layerManager.needsUpdate())
  );
  deck.redraw('test');
  picture.fillRect(0, 0, picture.canvas.width, picture.canvas.height);
  picture.drawImage(deck.getCanvas(), 0, 0);
}

export const getPixels = () =>
  picture.getImageData(0, 0, picture.canvas.width, picture.canvas.height);

export const getPixel = (x, y) => [...picture.getImageData(x, y, 1, 1).data.slice(0, 3)];

/** How many pixels pass a test of red, green and blue, and the box and middle of those that do. */
export function findPixels(isWanted = (r, g, b) => r + g + b > 120) {
  const {data, width} = getPixels();
  const xs = [];
  const ys = [];
  for (let i = 0; i < data.length / 4; i++) {
    if (!isWanted(data[4 * i], data[4 * i + 1], data[4 * i + 2])) continue;
    xs.push(i % width);
    ys.push(Math.floor(i / width));
  }
  if (xs.length === 0) return {count: 0};
  const mean = values => values.reduce((a, b) => a + b) / values.length + 0.5;
  const box = [
    xs.reduce((a, b) => Math.min(a, b)),
    ys[0],
    xs.reduce((a, b) => Math.max(a, b)) + 1,
    ys.at(-1) + 1
  ];
  return {count: xs.length, box, middle: [mean(xs), mean(ys)]};
}
