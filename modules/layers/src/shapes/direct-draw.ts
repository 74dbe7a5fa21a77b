/**
 * Draws a model with a few WebGL calls. luma.gl copies, compares and uploads every uniform of every
 * model in each frame, which costs far more than the rest of a shape. But the shapes of a log nearly
 * all have the same view, so the first one uploads it and the others read its buffers.
 */
import type {ProjectProps} from '@deck.gl/core';
import type {RenderPass, RenderPipeline} from '@luma.gl/core';
import type {Model} from '@luma.gl/engine';

/** What deck.gl gives the shader modules of a layer for one draw. */
export type ViewProps = {project: ProjectProps; layer: {opacity: number}};

const SHARED_BLOCKS = ['projectUniforms', 'pickingUniforms', 'layerUniforms'];

/** The model that has uploaded a view last. An entry lasts as long as its pass: one frame. */
const leaders = new WeakMap<RenderPass, {model: Model; view: ViewProps}>();

/** For a model with no parameters, no highlight and no shader modules but our own. */
export class DirectDraw {
  readonly #gl: WebGL2RenderingContext;
  readonly #model: Model;
  #pipeline: RenderPipeline | null = null;
  #blocks: {name: string; index: number; isShared: boolean}[] = [];

  constructor(gl: WebGL2RenderingContext, model: Model) {
    this.#gl = gl;
    this.#model = model;
  }

  /** Binds the program and all that it reads, except for its vertices. */
  bind(renderPass: RenderPass, view: ViewProps): void {
    const gl = this.#gl;
    const {pipeline, bindings} = this.#model;
    const shared = this.#getLeader(renderPass, view).bindings;
    const program = getHandle(pipeline);
    if (pipeline !== this.#pipeline) this.#findBlocks(pipeline);
    gl.useProgram(program);
    for (const {name, index, isShared} of this.#blocks) {
      // Each time, since luma.gl draws with the same program and numbers its blocks anew.
      gl.uniformBlockBinding(program, index, index);
      gl.bindBufferBase(gl.UNIFORM_BUFFER, index, getHandle((isShared ? shared : bindings)[name]));
    }
    if (bindings.sheet) {
      gl.activeTexture(gl.TEXTURE0);
      gl.bindTexture(gl.TEXTURE_2D, getHandle(bindings.sheet));
    }
  }

  /** Draws with what is bound. */
  draw(): void {
    const gl = this.#gl;
    const {vertexArray, topology, isInstanced, vertexCount, instanceCount} = this.#model;
    gl.bindVertexArray(getHandle(vertexArray));
    if (isInstanced) gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, vertexCount, instanceCount);
    else gl.drawArrays(topology === 'point-list' ? gl.POINTS : gl.TRIANGLES, 0, vertexCount);
    gl.bindVertexArray(null);
  }

  #getLeader(renderPass: RenderPass, view: ViewProps): Model {
    const leader = leaders.get(renderPass);
    if (leader && isSameView(leader.view, view)) return leader.model;
    const model = this.#model;
    model.shaderInputs.setProps(view);
    model.updateShaderInputs();
    // A copy, since deck.gl changes `project` in place for each repeat of the world.
    leaders.set(renderPass, {model, view: {project: {...view.project}, layer: view.layer}});
    return model;
  }

  #findBlocks(pipeline: RenderPipeline): void {
    this.#pipeline = pipeline;
    this.#blocks = pipeline.shaderLayout.bindings
      .filter(({type}) => type === 'uniform')
      .map(({name}) => ({
        name,
        index: this.#gl.getUniformBlockIndex(getHandle(pipeline), name),
        isShared: SHARED_BLOCKS.includes(name)
      }));
  }
}

function isSameView(
  {project: a, layer}: ViewProps,
  {project: b, layer: other}: ViewProps
): boolean {
  return (
    layer.opacity === other.opacity &&
    a.viewport === b.viewport &&
    a.modelMatrix === b.modelMatrix &&
    a.autoWrapLongitude === b.autoWrapLongitude &&
    a.coordinateSystem === b.coordinateSystem &&
    a.coordinateOrigin?.[0] === b.coordinateOrigin?.[0] &&
    a.coordinateOrigin?.[1] === b.coordinateOrigin?.[1] &&
    a.coordinateOrigin?.[2] === b.coordinateOrigin?.[2]
  );
}

/** The WebGL object behind one of luma.gl's. */
function getHandle(resource: object): object {
  return (resource as {handle: object}).handle;
}
