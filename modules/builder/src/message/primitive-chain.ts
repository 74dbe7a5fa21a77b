/** The steps of a primitive's chain, so that an editor offers only the calls that fit. */
import type {NumberList, ObjectStyle, VertexColors, Vertices} from '@xviz-loaders/xviz';

/** Adds primitives to a stream. Arrays are kept, not copied. */
export interface XVIZPrimitiveBuilder {
  polygon(vertices: Vertices): ShapeChain;
  polyline(vertices: Vertices): ShapeChain;
  points(vertices: Vertices): PointsChain;
  /** With no radius, the circle takes that of its style. */
  circle(center: NumberList, radius?: number): ShapeChain;
  stadium(start: NumberList, end: NumberList, radius: number): ShapeChain;
  /** Needs a `position`, just before or after. */
  text(text: string): TextChain;
  /** Places the text that follows. */
  position(point: NumberList): {text(text: string): ShapeChain};
  /** An encoded image, as bytes or base64. Its format is told from the bytes. */
  image(data: Uint8Array | string, format?: string): ImageChain;
  /** Goes on with another stream of the same category. */
  stream(streamId: string): XVIZPrimitiveBuilder;
}

/** Describes the latest primitive, or adds another. */
export interface ShapeChain extends XVIZPrimitiveBuilder {
  /** The object that this is part of, in any stream. */
  id(id: string | number): this;
  /** Style classes of the stream's metadata. */
  classes(classes: readonly string[]): this;
  /** Wins over the classes and the stream's style. */
  style(style: ObjectStyle): this;
}

/** A point cloud, which may have colours. */
export interface PointsChain extends ShapeChain {
  /** RGB or RGBA for each point. */
  colors(colors: VertexColors): this;
}

/** A text, which needs a position. */
export interface TextChain extends ShapeChain {
  position(point: NumberList): this;
}

/** An image, which may have a position. */
export interface ImageChain extends TextChain {
  /** Needed only when the image is not PNG, JPEG, GIF or BMP. */
  dimensions(widthPixels: number, heightPixels: number): this;
}
