import {
  CompositeLayer,
  type DefaultProps,
  type GetPickingInfoParams,
  type LayerContext,
  type PickingInfo,
  type UpdateParameters
} from '@deck.gl/core';
import type {ImageColumns} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';
import {packImage} from '../geometry/pack-sprites.js';
import type {Shape} from './shape.js';
import {ShapeLayer} from './shape-layer.js';

/** The props that `ImageLayer` adds to those of every layer. */
export type ImageProps = {
  images: ImageColumns;
  imageOpacity: number;
  transform: readonly number[];
  onProblem: (problem: string) => void;
};

/** Draws the images that have a position. The last ones stay until the next are decoded. */
export class ImageLayer extends CompositeLayer<ImageProps> {
  static override layerName = 'XVIZImageLayer';
  static override defaultProps: DefaultProps<ImageProps> = {
    images: undefined,
    imageOpacity: 1,
    transform: undefined,
    onProblem: {type: 'function', value: () => {}}
  };

  declare state: {shapes: Shape[]; pending: object | null};

  override initializeState(): void {
    this.state = {shapes: [], pending: null};
  }

  override get isLoaded(): boolean {
    return super.isLoaded && !this.state.pending;
  }

  override updateState({props, oldProps}: UpdateParameters<this>): void {
    if (props.images !== oldProps.images || props.imageOpacity !== oldProps.imageOpacity) {
      void this.#decode();
    }
  }

  override finalizeState(context: LayerContext): void {
    super.finalizeState(context);
    this.state.pending = null;
    release(this.state.shapes);
  }

  override getPickingInfo({info}: GetPickingInfoParams): PickingInfo {
    return info;
  }

  override renderLayers(): ShapeLayer[] {
    const {transform} = this.props;
    return this.state.shapes.map(
      (shape, index) => new ShapeLayer(this.getSubLayerProps({id: `${index}`}), {shape, transform})
    );
  }

  async #decode(): Promise<void> {
    const {images, imageOpacity, onProblem} = this.props;
    const {state} = this;
    const ticket = {};
    state.pending = ticket;
    const decoded = await Promise.all(
      images.data.map(async (bytes, index) => {
        if (images.startIndices[index] === images.startIndices[index + 1]) return [];
        try {
          const blob = new Blob([bytes as Uint8Array<ArrayBuffer>]);
          const bitmap = await createImageBitmap(blob, {premultiplyAlpha: 'premultiply'});
          return [packImage(images, index, bitmap, imageOpacity)];
        } catch (error) {
          onProblem(`an image cannot be decoded (${describeError(error)}); it is not drawn`);
          return [];
        }
      })
    );
    const shapes = decoded.flat();
    if (state.pending !== ticket) return release(shapes);
    release(state.shapes);
    this.getCurrentLayer()?.setState({shapes, pending: null});
  }
}

function release(shapes: Shape[]): void {
  for (const {sheet} of shapes) if (sheet?.source instanceof ImageBitmap) sheet.source.close();
}
