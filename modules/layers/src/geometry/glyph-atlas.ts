import type {Sheet} from '../shapes/shape.js';

const WIDTH = 2048;
const MAX_HEIGHT = 4096;

/** A piece of text in the sheet. All in texels. */
export type Glyph = {
  x: number;
  y: number;
  width: number;
  height: number;
  /** The cell's top left corner, from the pen at the middle of the line. */
  left: number;
  top: number;
  advance: number;
};

/** The glyphs of one font at one size. */
export type Font = {css: string; size: number; glyphs: Map<string, Glyph>};

/** Draws glyphs into a sheet as they are first needed, so that any script works. */
export class GlyphAtlas {
  /** Whether a glyph has been refused for want of room. */
  isFull = false;
  #context = createContext(64);
  #sheet: Sheet | null = null;
  readonly #fonts = new Map<string, Font>();
  #x = 0;
  #y = 0;
  #rowHeight = 0;

  /** The same object until a glyph is added. */
  get sheet(): Sheet {
    this.#sheet ??= {source: this.#context.canvas};
    return this.#sheet;
  }

  getFont(family: string, weight: number, size: number): Font {
    const key = `${weight} ${size}px ${family}`;
    let font = this.#fonts.get(key);
    if (!font) {
      // A canvas ignores a font that it cannot parse, and would keep the last one's size.
      this.#context.font = `${weight} ${size}px sans-serif`;
      this.#context.font = key;
      font = {css: this.#context.font, size, glyphs: new Map()};
      this.#fonts.set(key, font);
    }
    return font;
  }

  getGlyph(font: Font, text: string): Glyph {
    return font.glyphs.get(text) ?? this.#draw(font, text);
  }

  #draw(font: Font, text: string): Glyph {
    const metrics = this.#prepare(font).measureText(text);
    // Cells are as high as the line at least, which makes a label easy to pick.
    const left = -Math.ceil(Math.max(metrics.actualBoundingBoxLeft, 0)) - 2;
    const top = -Math.ceil(Math.max(metrics.actualBoundingBoxAscent, font.size / 2)) - 2;
    const right = Math.ceil(Math.max(metrics.actualBoundingBoxRight, metrics.width)) + 2;
    const bottom = Math.ceil(Math.max(metrics.actualBoundingBoxDescent, font.size / 2)) + 2;
    const width = Math.min(right - left, WIDTH);
    const height = bottom - top;
    if (this.#x + width > WIDTH) {
      [this.#x, this.#y, this.#rowHeight] = [0, this.#y + this.#rowHeight, 0];
    }
    const glyph = {x: this.#x, y: this.#y, width, height, left, top, advance: metrics.width};
    font.glyphs.set(text, glyph);
    if (glyph.y + height > MAX_HEIGHT) {
      this.isFull = true;
      glyph.width = 0;
      return glyph;
    }
    this.#grow(glyph.y + height);
    this.#prepare(font).fillText(text, glyph.x - left, glyph.y - top);
    this.#x += width;
    this.#rowHeight = Math.max(this.#rowHeight, height);
    this.#sheet = null;
    return glyph;
  }

  #prepare(font: Font): OffscreenCanvasRenderingContext2D {
    this.#context.font = font.css;
    return this.#context;
  }

  #grow(height: number): void {
    const {canvas} = this.#context;
    if (height <= canvas.height) return;
    this.#context = createContext(2 ** Math.ceil(Math.log2(height)));
    this.#context.drawImage(canvas, 0, 0);
  }
}

function createContext(height: number): OffscreenCanvasRenderingContext2D {
  // On the CPU, since a canvas on the GPU would have to be read back to become a texture.
  const context = new OffscreenCanvas(WIDTH, height).getContext('2d', {willReadFrequently: true});
  if (!context) throw new Error('Text needs a 2D canvas, and the browser gave none');
  context.fillStyle = '#fff';
  context.textBaseline = 'middle';
  return context;
}
