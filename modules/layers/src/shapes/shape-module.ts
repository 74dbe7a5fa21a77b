import {picking} from '@deck.gl/core';
import {SHAPE_BLOCK} from './shape-block.js';

// Newer versions of deck.gl have a function for this, which lets pickMultipleObjects skip a hit.
const PICKING_COLOR = picking.vs.includes('picking_getPickingColorFromIndex')
  ? 'picking_getPickingColorFromIndex(index)'
  : 'mod(floor((index + 1.0) / vec3(1.0, 256.0, 65536.0)), 256.0)';

const FUNCTIONS = /* glsl */ `\
const vec4 NOWHERE = vec4(2.0, 2.0, 2.0, 1.0);

// Either the vertex or the translation may be too large for a float. So both are cut at a grid:
// the coarse parts add up exactly, and the rest goes to deck.gl as the low half of a double.
vec3 shape_project(vec3 high, vec3 low) {
  mat3 linear = mat3(shape.transform);
  vec3 turned = linear * high;
  vec2 coarse = round(turned.xy / shape.anchor.w) * shape.anchor.w;
  vec3 rest = vec3(turned.xy - coarse, turned.z) + linear * low + shape.transform[3].xyz;
  geometry.worldPosition = vec3(shape.anchor.xy + coarse, rest.z);
  return project_position(geometry.worldPosition, vec3(rest.xy, 0.0));
}

// The size of a CSS pixel at a point, in common units. It holds at any depth and in any view.
float shape_getPixel(vec3 point) {
  mat4 m = project.viewProjectionMatrix;
  float w = max(project_common_position_to_clipspace(vec4(point, 1.0)).w, 0.0);
  float scale = length(vec3(m[0].y, m[1].y, m[2].y)) * project.viewportSize.y;
  return 2.0 * w * project.devicePixelRatio / scale;
}

float shape_getSize(float meters, vec2 limits, float pixel) {
  return clamp(project_size(meters), limits.x * pixel, max(limits.x, limits.y) * pixel);
}

// The direction in which a point stays on its pixel. It holds for parallel projections too.
vec3 shape_getSightLine(vec3 point) {
  mat4 m = project.viewProjectionMatrix;
  bool isParallel = m[0].w == 0.0 && m[1].w == 0.0 && m[2].w == 0.0;
  return normalize(isParallel ? -vec3(m[0].z, m[1].z, m[2].z) : project.cameraPosition - point);
}

vec4 shape_toClipSpace(vec3 point, float index) {
  geometry.pickingColor = ${PICKING_COLOR};
  geometry.position = vec4(point, 1.0);
  return project_common_position_to_clipspace(geometry.position);
}

// A macro, since deck.gl declares its layer block after this module.
#define shape_fade(color) ((color) * vec4(1.0, 1.0, 1.0, shape.anchor.z * layer.opacity))

// Both 0 or 1, for the four vertices of a quad.
vec2 shape_getCorner() {
  return vec2(gl_VertexID >> 1, gl_VertexID & 1);
}
`;

/** What all our shaders share. It lists no uniforms, since a `ShapeBlock` holds them. */
export const shapeModule = {name: 'shape', vs: SHAPE_BLOCK + FUNCTIONS};

/** A vertex shader. Its body sets `gl_Position` and `vColor`. */
export function vertexShader(declarations: string, body: string): string {
  return `#version 300 es
${declarations}
out vec4 vColor;
void main() {
${body}
  DECKGL_FILTER_GL_POSITION(gl_Position, geometry);
  DECKGL_FILTER_COLOR(vColor, geometry);
}
`;
}

/** A fragment shader. Its body may change `fragColor`, which starts as `vColor`. */
export function fragmentShader(declarations = '', body = ''): string {
  return `#version 300 es
precision highp float;
${declarations}
in vec4 vColor;
out vec4 fragColor;
void main() {
  fragColor = vColor;
${body}
  DECKGL_FILTER_COLOR(fragColor, geometry);
}
`;
}
