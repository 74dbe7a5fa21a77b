import type {ColumnStyles, ImageColumns, TextColumns} from '@xviz-loaders/xviz';
import {SPRITE} from '../shapes/programs.js';
import type {Shape, Sheet} from '../shapes/shape.js';
import type {Font, Glyph, GlyphAtlas} from './glyph-atlas.js';
import {isFiniteVertex, RecordWriter} from './record-writer.js';
import {toColors, toNumbers} from './style-columns.js';

/** Glyphs are drawn at twice their size, which suits dense screens and smooths the others. */
const TEXELS_PER_PIXEL = 2;
const MAX_FONT_TEXELS = 128;
const LINE_HEIGHT = 1.2;
const WHITE = -1;
const SHIFTS = {START: 0, TOP: 0, MIDDLE: 0.5, CENTER: 0.5, END: 1, BOTTOM: 1};

/** Beyond Latin, letters may join, combine or run backwards, so the browser must set them. */
const NEEDS_SHAPING = /[\u0300-\uffff]/;
/** As much as always fits across the atlas, in whole characters. */
const SHAPED_PIECES = /.{1,32}/gsu;

/** Texts, as one sprite for each glyph. */
export function packTexts(
  writer: RecordWriter,
  atlas: GlyphAtlas,
  {length, positions, text}: TextColumns,
  style: ColumnStyles
): Shape {
  const fills = toColors(style.fill_color, length);
  const sizes = toNumbers(style.text_size, length);
  const angles = toNumbers(style.text_rotation, length);
  const capacity = text.reduce((sum, label) => sum + label.length, 0);
  writer.begin(SPRITE.words, capacity);
  const glyphs: Glyph[] = [];
  let font: Font | undefined;

  for (let index = 0; index < length; index++) {
    const size = sizes[index];
    if (!(size > 0) || !isFiniteVertex(positions, index)) continue;
    const texels = Math.min(Math.ceil(size * TEXELS_PER_PIXEL), MAX_FONT_TEXELS);
    if (font?.size !== texels) font = atlas.getFont(style.font_family, style.font_weight, texels);
    const scale = size / texels;
    const angle = (angles[index] * Math.PI) / 180;
    const lines = text[index].includes('\n') ? text[index].split(/\r?\n/) : [text[index]];
    const blockHeight = size * (1 + (lines.length - 1) * LINE_HEIGHT);
    let middle = size / 2 - blockHeight * getShift(style.text_baseline, index);

    for (const line of lines) {
      const pieces = NEEDS_SHAPING.test(line) ? (line.match(SHAPED_PIECES) ?? []) : line;
      let width = 0;
      for (let i = 0; i < pieces.length; i++) {
        glyphs[i] = atlas.getGlyph(font, pieces[i]);
        width += glyphs[i].advance;
      }
      let pen = -width * getShift(style.text_anchor, index);
      for (let i = 0; i < pieces.length; i++) {
        const glyph = glyphs[i];
        const at = writer.add(positions, index, 0, index, fills[index]);
        const left = (pen + glyph.left) * scale;
        setSprite(writer.floats, at, glyph, left, middle + glyph.top * scale, scale, angle);
        pen += glyph.advance;
      }
      middle += size * LINE_HEIGHT;
    }
  }
  return toShape(writer, atlas.sheet, style.opacity);
}

/** One image, with its top left corner at its position. */
export function packImage(
  {positions, startIndices, widths}: ImageColumns,
  index: number,
  bitmap: ImageBitmap,
  opacity: number
): Shape {
  const writer = new RecordWriter();
  writer.begin(SPRITE.words, 1);
  if (isFiniteVertex(positions, startIndices[index])) {
    const {width, height} = bitmap;
    const at = writer.add(positions, startIndices[index], 0, index, WHITE);
    const scale = (widths[index] || width) / width;
    setSprite(writer.floats, at, {x: 0, y: 0, width, height}, 0, 0, scale, 0);
  }
  return toShape(writer, {source: bitmap}, opacity);
}

function getShift(choice: keyof typeof SHIFTS | (keyof typeof SHIFTS)[], index: number): number {
  return SHIFTS[typeof choice === 'string' ? choice : choice[index]];
}

function setSprite(
  floats: Float32Array,
  at: number,
  cell: Pick<Glyph, 'x' | 'y' | 'width' | 'height'>,
  left: number,
  top: number,
  scale: number,
  angle: number
): void {
  floats[at] = cell.x;
  floats[at + 1] = cell.y;
  floats[at + 2] = cell.width;
  floats[at + 3] = cell.height;
  floats[at + 4] = left;
  floats[at + 5] = top;
  floats[at + 6] = scale;
  floats[at + 7] = angle;
}

function toShape(writer: RecordWriter, sheet: Sheet, opacity: number): Shape {
  const attributes = writer.getAttributes();
  return {program: SPRITE, length: writer.length, attributes, depth: 'overlay', opacity, sheet};
}
