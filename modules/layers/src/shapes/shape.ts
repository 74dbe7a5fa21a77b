import type {BufferLayout, PrimitiveTopology} from '@luma.gl/core';

/** A pair of shaders, and how they read their buffers. */
export type Program = {
  name: string;
  vs: string;
  fs: string;
  topology: PrimitiveTopology;
  /** The strips are quads, drawn once for each record. */
  bufferLayout: BufferLayout[];
};

/**
 * How a shape shares the depth buffer. All are hidden by what is in front of them.
 *
 * - `solid` hides what is behind it.
 * - `overlay` hides nothing, so that it neither fights with a shape in its own plane nor erases
 *   what shows through it.
 * - `floor` is an overlay to its own plane, and hides what lies clearly behind it.
 */
export type DepthMode = 'solid' | 'overlay' | 'floor';

/** Four numbers for a uniform. */
export type Vector4 = [number, number, number, number];

/** A picture for sprites. It is uploaded again when the object is another. */
export type Sheet = {source: ImageBitmap | OffscreenCanvas};

/** What one draw call needs: deck.gl's binary data, with the program that reads it. */
export type Shape = {
  program: Program;
  /** How many vertices, or how many quads. */
  length: number;
  /** By the names in the program's buffer layout. */
  attributes: Record<string, Float32Array | Uint8Array>;
  depth: DepthMode;
  opacity: number;
  /** The least and the most pixels for a radius, then for a stroke. */
  limits?: Vector4;
  /** Each program says what these mean to it. */
  settings?: Vector4;
  /** From 0 to 1, for points that have no colours of their own. */
  color?: Vector4;
  sheet?: Sheet;
};
