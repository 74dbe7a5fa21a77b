import {
  CompositeLayer,
  type DefaultProps,
  _deepEqual as deepEqual,
  type FilterContext,
  type GetPickingInfoParams,
  type Layer,
  type LayerProps,
  type PickingInfo
} from '@deck.gl/core';
import type {XVIZFrame} from '@xviz-loaders/stream-buffer';
import type {XVIZMetadata} from '@xviz-loaders/xviz';
import type {DrawingProps, XVIZPickingInfo} from './layer-types.js';
import {Scene} from './scene/scene.js';
import type {Inherit} from './scene/stream-view.js';

/** A frame, and the metadata that says how it looks. */
export type Picture = {frame: XVIZFrame | null; metadata: XVIZMetadata | null};

type Inheritance = {props: LayerProps; overrides: unknown; inherit: Inherit};

/** What `XVIZLayer` and `XVIZFrameLayer` share: all but where the frame comes from. */
export abstract class SceneLayer<Props extends object> extends CompositeLayer<
  Props & DrawingProps
> {
  static override layerName = 'XVIZSceneLayer';
  static override defaultProps: DefaultProps<DrawingProps> = {
    streamFilter: null,
    styles: null,
    objectStyles: null,
    streamLayers: null,
    stadiumScale: 1,
    origin: {type: 'array', value: null, optional: true, compare: true},
    getTransformMatrix: undefined,
    onDiagnostic: {type: 'function', value: null, optional: true}
  };

  declare state: {scene: Scene; inheritance?: Inheritance};

  protected abstract getPicture(): Picture;

  override initializeState(): void {
    this.state.scene = new Scene();
  }

  override renderLayers(): Layer[] {
    const {frame, metadata} = this.getPicture();
    return this.state.scene.update(frame, metadata, this.props, this.#getInherit());
  }

  override filterSubLayer({layer}: FilterContext): boolean {
    return this.state.scene.getSublayer(layer.id) !== undefined;
  }

  override getPickingInfo({info, sourceLayer}: GetPickingInfoParams): XVIZPickingInfo {
    const sublayer = sourceLayer && this.state.scene.getSublayer(sourceLayer.id);
    if (!sublayer || !info.picked) return info;
    const {view, kind} = sublayer;
    const object = kind ? view.describe(kind, info.index) : info.object;
    return {...info, stream: view.stream, object};
  }

  /** deck.gl would light up the same index in every stream. */
  protected override _updateAutoHighlight(info: PickingInfo): void {
    const {scene} = this.state;
    const source = info.sourceLayer && scene.getSublayer(info.sourceLayer.id);
    for (const layer of this.getSubLayers()) {
      const other = scene.getSublayer(layer.id);
      const isSource = other?.view === source?.view && other?.kind === source?.kind;
      layer.updateAutoHighlight(isSource ? info : {...info, picked: false});
    }
  }

  /** The same function while sublayers would inherit the same, so that they can be kept. */
  #getInherit(): Inherit {
    const props: LayerProps = this.getSubLayerProps({id: ''});
    const overrides = this.props._subLayerProps;
    const old = this.state.inheritance;
    if (old && deepEqual([old.props, old.overrides], [props, overrides], 4)) return old.inherit;
    const inherit: Inherit = id => this.getSubLayerProps({id});
    this.state.inheritance = {props, overrides, inherit};
    return inherit;
  }
}
