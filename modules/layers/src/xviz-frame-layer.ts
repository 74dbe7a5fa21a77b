import type {DefaultProps} from '@deck.gl/core';
import type {DrawingProps, InheritedProps} from './layer-types.js';
import {type Picture, SceneLayer} from './scene-layer.js';

/** The props of `XVIZFrameLayer`. */
export type XVIZFrameLayerProps = Partial<Picture> & DrawingProps & InheritedProps;

/**
 * Draws one frame, for an app that has its own buffer and clock.
 *
 * @example
 * new XVIZFrameLayer({frame: synchronizer.setTime(time).getCurrentFrame(), metadata});
 */
export class XVIZFrameLayer extends SceneLayer<Picture> {
  static override layerName = 'XVIZFrameLayer';
  static override defaultProps: DefaultProps<Picture & DrawingProps> = {
    frame: null,
    metadata: null
  };

  protected override getPicture(): Picture {
    return this.props;
  }
}
