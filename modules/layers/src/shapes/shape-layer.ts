import {
  COORDINATE_SYSTEM,
  type DefaultProps,
  Layer,
  type LayerContext,
  type ProjectProps,
  picking,
  project32,
  type UpdateParameters
} from '@deck.gl/core';
import {Buffer, type Texture} from '@luma.gl/core';
import {Model} from '@luma.gl/engine';
import type {VehicleTransform} from '../scene/vehicle-transform.js';
import {DirectDraw} from './direct-draw.js';
import type {Shape, Sheet} from './shape.js';
import {ShapeBlock} from './shape-block.js';
import {shapeModule} from './shape-module.js';

/** WebGL's polygon offsets: a factor for the slope, and a count of depth steps. */
const NEARER: [number, number] = [-1, -100];
const FARTHER: [number, number] = [1, 100];

/** The props that `ShapeLayer` adds to those of every layer. */
export type ShapeProps = {
  shape: Shape;
  /** Like `modelMatrix`, and applied before it, but in double precision. */
  transform: readonly number[];
  /** For points that are coloured by where they are. */
  vehicleTransform: VehicleTransform | null;
};

type DrawOptions = Parameters<Layer['draw']>[0];
type DrawLayerOptions = Parameters<Layer['_drawLayer']>[0];

/**
 * Draws one `Shape` in one call.
 *
 * deck.gl's own layers walk their data object by object to lay out text, paths and polygons, even
 * when it is binary. A log replaces all its data ten times a second, so that walk is most of a frame.
 */
export class ShapeLayer extends Layer<ShapeProps> {
  static override layerName = 'XVIZShapeLayer';
  static override defaultProps: DefaultProps<ShapeProps> = {
    shape: undefined,
    transform: undefined,
    vehicleTransform: null
  };

  declare state: {
    model?: Model;
    direct?: DirectDraw;
    block: ShapeBlock;
    buffers: Map<string, Buffer>;
    texture?: Texture;
  };

  override initializeState(): void {
    this.state.buffers = new Map();
    this.state.block = new ShapeBlock(this.context.device);
  }

  override updateState(params: UpdateParameters<this>): void {
    const {shape, transform, vehicleTransform, coordinateSystem} = params.props;
    const old: Shape | undefined = params.oldProps.shape;
    const isNew = params.changeFlags.extensionsChanged || shape.program.name !== old?.program.name;
    if (isNew) this.#createModel();
    const model = this.state.model as Model;
    if (isNew || shape !== old) this.#upload(model, isNew);
    if (shape.sheet && (isNew || shape.sheet !== old?.sheet)) this.#uploadSheet(model, shape.sheet);
    this.state.block.update(shape, transform, vehicleTransform, coordinateSystem);
  }

  /** Picking, highlights, extensions, effects and parameters take deck.gl's way, which ends in `draw`. */
  override _drawLayer(options: DrawLayerOptions): void {
    const {model, direct} = this.state;
    const {renderPass, shaderModuleProps, parameters} = options;
    if (!model || this.props.shape.length === 0) return;
    const isPlain =
      !shaderModuleProps.picking.isActive &&
      !model.shaderInputs.getUniformValues().picking?.isHighlightActive &&
      Object.keys(parameters).length === 0 &&
      model.pipeline.linkStatus === 'success';
    if (direct && isPlain) {
      direct.bind(renderPass, {...shaderModuleProps, project: fitView(shaderModuleProps.project)});
      this.#drawInDepth(false, () => direct.draw());
    } else {
      super._drawLayer(options);
    }
  }

  override draw({renderPass, shaderModuleProps: {project, picking}}: DrawOptions): void {
    const model = this.state.model as Model;
    const fitted = fitView(project);
    if (fitted !== project) model.shaderInputs.setProps({project: fitted});
    this.#drawInDepth(picking?.isActive, () => model.draw(renderPass));
  }

  override finalizeState(context: LayerContext): void {
    super.finalizeState(context);
    for (const buffer of this.state.buffers.values()) buffer.destroy();
    this.state.block.buffer.destroy();
    this.state.texture?.destroy();
    // A model leaves this behind.
    this.state.model?.vertexArray.destroy();
  }

  /** A shape brings its own buffers, so the attribute manager has nothing to do. */
  protected override _updateAttributes(): void {}

  #drawInDepth(isPicking: boolean, draw: () => void): void {
    const {shape} = this.props;
    const {gl} = this.context;
    const isSolid = shape.depth === 'solid';
    // deck.gl's offset grows with each layer, until a log's last streams show through walls.
    gl.polygonOffset(...(isSolid ? FARTHER : NEARER));
    // Picking wants the nearest shape, however translucent.
    if (isSolid || isPicking || !gl.getParameter(gl.DEPTH_WRITEMASK)) {
      draw();
      return;
    }
    gl.depthMask(false);
    draw();
    gl.depthMask(true);
    if (shape.depth === 'floor') {
      gl.polygonOffset(...FARTHER);
      gl.colorMask(false, false, false, false);
      draw();
      gl.colorMask(true, true, true, true);
    }
  }

  #createModel(): void {
    const {vs, fs, topology, bufferLayout} = this.props.shape.program;
    const isInstanced = topology === 'triangle-strip';
    this.state.model?.vertexArray.destroy();
    this.state.model?.destroy();
    const model = new Model(this.context.device, {
      ...this.getShaders({vs, fs, modules: [project32, picking, shapeModule]}),
      id: this.id,
      topology,
      bufferLayout,
      isInstanced,
      vertexCount: isInstanced ? 4 : 0
    });
    model.setBindings({shapeUniforms: this.state.block.buffer});
    const isExtended =
      this.props.extensions.length > 0 ||
      this.context.defaultShaderModules.some(({name}) => name !== 'layer');
    this.state.model = model;
    this.state.direct = isExtended ? undefined : new DirectDraw(this.context.gl, model);
  }

  override getNumInstances(): number {
    return this.props.shape.length;
  }

  #upload(model: Model, isNewModel: boolean): void {
    const {attributes, length} = this.props.shape;
    for (const [name, values] of Object.entries(attributes)) {
      let buffer = this.state.buffers.get(name);
      const fits = buffer !== undefined && buffer.byteLength >= values.byteLength;
      if (!buffer || !fits) {
        buffer?.destroy();
        // With room to spare, since the next frame is seldom of just the same size.
        const byteLength = 4 * Math.ceil(values.byteLength * 0.3) + 256;
        const usage = Buffer.VERTEX | Buffer.COPY_DST;
        buffer = this.context.device.createBuffer({byteLength, usage});
        this.state.buffers.set(name, buffer);
      }
      if (isNewModel || !fits) model.setAttributes({[name]: buffer});
      if (length > 0) buffer.write(values);
    }
    if (!model.isInstanced) model.setVertexCount(length);
  }

  #uploadSheet(model: Model, {source}: Sheet): void {
    const {width, height} = source;
    let {texture} = this.state;
    if (texture?.width !== width || texture.height !== height) {
      texture?.destroy();
      const sampler = {minFilter: 'linear', magFilter: 'linear'} as const;
      texture = this.context.device.createTexture({width, height, sampler});
      this.state.texture = texture;
    }
    // Premultiplied, or filtering would mix the black of the clear texels into every edge.
    const {gl} = this.context;
    gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, true);
    texture.copyExternalImage({image: source});
    gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, false);
    model.setBindings({sheet: texture});
  }
}

/** Lets metres be seen in any view: on a map from 0° N 0° E, and off it from their origin. */
function fitView(project: ProjectProps): ProjectProps {
  const {CARTESIAN, METER_OFFSETS} = COORDINATE_SYSTEM;
  const onMap = project.viewport.isGeospatial;
  if (project.coordinateSystem !== (onMap ? CARTESIAN : METER_OFFSETS)) return project;
  const coordinateSystem = onMap ? METER_OFFSETS : CARTESIAN;
  return {...project, coordinateSystem, coordinateOrigin: [0, 0, 0]};
}
