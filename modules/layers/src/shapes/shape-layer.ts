import {
  COORDINATE_SYSTEM,
  type DefaultProps,
  Layer,
  type LayerContext,
  picking,
  project32,
  type UpdateParameters
} from '@deck.gl/core';
import {Buffer, type Texture} from '@luma.gl/core';
import {Model} from '@luma.gl/engine';
import type {VehicleTransform} from '../scene/vehicle-transform.js';
import type {Shape, Sheet} from './shape.js';
import {shapeModule} from './shape-module.js';

const ZEROS = [0, 0, 0, 0];
const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
/** Steps at which a float holds any longitude, and any distance on Earth, exactly. */
const DEGREE_GRID = 2 ** -15;
const METER_GRID = 4;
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
    transform: IDENTITY,
    vehicleTransform: null
  };

  declare state: {model?: Model; buffers: Map<string, Buffer>; texture?: Texture};

  override initializeState(): void {
    this.state.buffers = new Map();
  }

  override updateState(params: UpdateParameters<this>): void {
    super.updateState(params);
    const {shape, transform, vehicleTransform, coordinateSystem} = params.props;
    const old: Shape | undefined = params.oldProps.shape;
    const isNew = params.changeFlags.extensionsChanged || shape.program.name !== old?.program.name;
    if (isNew) this.#createModel();
    const model = this.state.model as Model;
    if (isNew || shape !== old) this.#upload(model, isNew);
    if (shape.sheet && (isNew || shape.sheet !== old?.sheet)) this.#uploadSheet(model, shape.sheet);

    const grid = coordinateSystem === COORDINATE_SYSTEM.LNGLAT ? DEGREE_GRID : METER_GRID;
    const x = Math.round(transform[12] / grid) * grid;
    const y = Math.round(transform[13] / grid) * grid;
    const fine = transform.slice();
    fine[12] -= x;
    fine[13] -= y;
    model.shaderInputs.setProps({
      shape: {
        transform: fine,
        anchor: [x, y, shape.opacity, grid],
        toVehicle: vehicleTransform?.matrix ?? IDENTITY,
        reference: vehicleTransform?.reference ?? ZEROS,
        limits: shape.limits ?? ZEROS,
        settings: shape.settings ?? ZEROS,
        color: shape.color ?? ZEROS
      }
    });
  }

  override draw({renderPass, shaderModuleProps}: DrawOptions): void {
    const {model} = this.state;
    const {shape} = this.props;
    if (!model || shape.length === 0) return;
    this.#fitView(model, shaderModuleProps.project);

    const {gl} = this.context;
    const isSolid = shape.depth === 'solid';
    // deck.gl's offset grows with each layer, until a log's last streams show through walls.
    gl.polygonOffset(...(isSolid ? FARTHER : NEARER));
    // Picking wants the nearest shape, however translucent.
    if (isSolid || shaderModuleProps.picking?.isActive || !gl.getParameter(gl.DEPTH_WRITEMASK)) {
      model.draw(renderPass);
      return;
    }
    gl.depthMask(false);
    model.draw(renderPass);
    gl.depthMask(true);
    if (shape.depth === 'floor') {
      gl.polygonOffset(...FARTHER);
      gl.colorMask(false, false, false, false);
      model.draw(renderPass);
      gl.colorMask(true, true, true, true);
    }
  }

  override finalizeState(context: LayerContext): void {
    super.finalizeState(context);
    for (const buffer of this.state.buffers.values()) buffer.destroy();
    this.state.texture?.destroy();
  }

  /** Lets metres be seen in any view: on a map from 0° N 0° E, and off it from their origin. */
  #fitView(model: Model, project: DrawOptions['shaderModuleProps']): void {
    const {CARTESIAN, METER_OFFSETS} = COORDINATE_SYSTEM;
    const onMap: boolean = project.viewport.isGeospatial;
    if (project.coordinateSystem !== (onMap ? CARTESIAN : METER_OFFSETS)) return;
    const coordinateSystem = onMap ? METER_OFFSETS : CARTESIAN;
    model.shaderInputs.setProps({project: {...project, coordinateSystem, coordinateOrigin: ZEROS}});
  }

  #createModel(): void {
    const {vs, fs, topology, bufferLayout} = this.props.shape.program;
    const isInstanced = topology === 'triangle-strip';
    this.state.model?.destroy();
    this.state.model = new Model(this.context.device, {
      ...this.getShaders({vs, fs, modules: [project32, picking, shapeModule]}),
      id: this.id,
      topology,
      bufferLayout,
      isInstanced,
      vertexCount: isInstanced ? 4 : 0
    });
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
