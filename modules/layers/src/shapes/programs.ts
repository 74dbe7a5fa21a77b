/** The shaders. All but that for points read the records of a `RecordWriter`. */
import type {BufferLayout, VertexFormat} from '@luma.gl/core';
import {BASE_WORDS} from '../geometry/record-writer.js';
import type {Program} from './shape.js';
import {fragmentShader, vertexShader} from './shape-module.js';

type Field = [attribute: string, format: VertexFormat, word: number];

const BASE_INPUTS = 'in vec3 high; in vec3 low; in float index; in vec4 color;';

/** A program whose records are `words` long. */
export type RecordProgram = Program & {words: number};

function readRecords(
  topology: Program['topology'],
  extraWords: number,
  fields: Field[],
  firstRecord = 0
): Pick<RecordProgram, 'topology' | 'words' | 'bufferLayout'> {
  const words = BASE_WORDS + extraWords;
  const first = firstRecord * words;
  const all: Field[] = [
    ['high', 'float32x3', first],
    ['low', 'float32x3', first + 3],
    ['index', 'float32', first + 6],
    ['color', 'unorm8x4', first + 7],
    ...fields
  ];
  const layout: BufferLayout = {
    name: 'records',
    stepMode: topology === 'triangle-strip' ? 'instance' : 'vertex',
    byteStride: 4 * words,
    attributes: all.map(([attribute, format, word]) => ({attribute, format, byteOffset: 4 * word}))
  };
  return {topology, words, bufferLayout: [layout]};
}

/** Triangles. */
export const MESH: RecordProgram = {
  name: 'mesh',
  ...readRecords('triangle-list', 0, []),
  vs: vertexShader(
    BASE_INPUTS,
    /* glsl */ `
  gl_Position = shape_toClipSpace(shape_project(high, low), index);
  vColor = shape_fade(color);`
  ),
  fs: fragmentShader()
};

const PATH_WORDS = BASE_WORDS + 1;

/**
 * Ribbons. A quad reads four records in a row: the ends of its segment, and their neighbours. A
 * record with a negative index starts no segment, and one with a negative width has only its right
 * half. With `settings.x`, ribbons face the camera.
 */
export const PATH: RecordProgram = {
  name: 'path',
  ...readRecords(
    'triangle-strip',
    1,
    [
      ['beforeHigh', 'float32x3', 0],
      ['beforeLow', 'float32x3', 3],
      ['width', 'float32', PATH_WORDS + BASE_WORDS],
      ['endHigh', 'float32x3', 2 * PATH_WORDS],
      ['endLow', 'float32x3', 2 * PATH_WORDS + 3],
      ['endColor', 'unorm8x4', 2 * PATH_WORDS + 7],
      ['afterHigh', 'float32x3', 3 * PATH_WORDS],
      ['afterLow', 'float32x3', 3 * PATH_WORDS + 3]
    ],
    1
  ),
  vs: vertexShader(
    `${BASE_INPUTS} in float width; in vec3 beforeHigh; in vec3 beforeLow;
in vec3 endHigh; in vec3 endLow; in vec4 endColor; in vec3 afterHigh; in vec3 afterLow;`,
    /* glsl */ `
  const float MITER_LIMIT = 4.0;
  vec2 corner = shape_getCorner();
  bool isEnd = corner.x > 0.5;
  vec3 neighbor = shape_project(isEnd ? afterHigh : beforeHigh, isEnd ? afterLow : beforeLow);
  vec3 start = shape_project(high, low);
  vec3 end = shape_project(endHigh, endLow);
  vec3 point = isEnd ? end : start;
  vec3 along = end - start;
  float halfWidth = shape_getSize(abs(width), shape.limits.zw, shape_getPixel(point)) / 2.0;

  vec3 side = vec3(0.0);
  if (shape.settings.x > 0.5 || length(along.xy) <= 0.05 * abs(along.z)) {
    // An upright segment has no level ribbon, so it faces the camera as well.
    vec3 across = cross(along, shape_getSightLine(point));
    if (length(across) > 0.0) side = normalize(across) * halfWidth;
  } else {
    vec2 forward = normalize(along.xy);
    vec2 left = vec2(-forward.y, forward.x);
    vec2 other = isEnd ? neighbor.xy - point.xy : point.xy - neighbor.xy;
    float shift = 0.0;
    if (length(other) > 0.0) {
      // Segments meet along the miter and do not overlap, which would show in a translucent line.
      vec2 turn = normalize(other);
      float miter = -dot(turn, left) / max(1.0 + dot(turn, forward), 1e-6);
      float reach = max(length(other), length(along.xy));
      if (abs(miter) < MITER_LIMIT) shift = clamp(miter * halfWidth, -reach, reach);
    }
    side.xy = left * halfWidth + forward * shift;
  }
  float leftward = width < 0.0 ? corner.y - 1.0 : 2.0 * corner.y - 1.0;
  gl_Position = shape_toClipSpace(point + side * leftward, index);
  if (index < 0.0) gl_Position = NOWHERE;
  vColor = shape_fade(isEnd ? endColor : color);`
  ),
  fs: fragmentShader()
};

/**
 * Stadiums, and circles as stadiums of no length. `settings` says whether they are filled and
 * stroked, then what a radius is multiplied by.
 */
export const ROUND: RecordProgram = {
  name: 'round',
  ...readRecords('triangle-strip', 9, [
    ['endHigh', 'float32x3', BASE_WORDS],
    ['endLow', 'float32x3', BASE_WORDS + 3],
    ['sizes', 'float32x2', BASE_WORDS + 6],
    ['strokeColor', 'unorm8x4', BASE_WORDS + 8]
  ]),
  vs: vertexShader(
    `${BASE_INPUTS} in vec3 endHigh; in vec3 endLow; in vec2 sizes; in vec4 strokeColor;
out vec4 vStroke; out vec2 vPlace; flat out vec2 vExtent;`,
    /* glsl */ `
  vec2 corner = shape_getCorner();
  vec3 start = shape_project(high, low);
  vec3 end = shape_project(endHigh, endLow);
  float pixel = shape_getPixel((start + end) / 2.0);
  float radius = shape_getSize(sizes.x, shape.limits.xy, pixel) * shape.settings.z;
  float halfStroke = shape_getSize(sizes.y, shape.limits.zw, pixel) * shape.settings.y / 2.0;
  float outer = max(radius + halfStroke, 1e-20);
  float span = length(end.xy - start.xy);
  vec2 forward = span > 0.0 ? (end.xy - start.xy) / span : vec2(1.0, 0.0);

  // One pixel more, for the smooth edge.
  vec2 offset = (2.0 * corner - 1.0) * (outer + min(pixel, outer));
  vec3 point = mix(start, end, corner.x);
  point.xy += forward * offset.x + vec2(-forward.y, forward.x) * offset.y;
  gl_Position = shape_toClipSpace(point, index);
  vPlace = (offset + vec2(corner.x * span, 0.0)) / outer;
  vExtent = vec2(span, radius - halfStroke) / outer;
  vColor = shape_fade(color) * vec4(1.0, 1.0, 1.0, shape.settings.x);
  vStroke = halfStroke > 0.0 ? shape_fade(strokeColor) : vColor;`
  ),
  fs: fragmentShader(
    'in vec4 vStroke; in vec2 vPlace; flat in vec2 vExtent;',
    /* glsl */ `
  float away = length(vPlace - vec2(clamp(vPlace.x, 0.0, vExtent.x), 0.0));
  float blur = max(length(vec2(dFdx(away), dFdy(away))), 1e-6);
  float outside = clamp((1.0 - away) / blur + 0.5, 0.0, 1.0);
  float inside = clamp((vExtent.y - away) / blur + 0.5, 0.0, 1.0);
  vec2 weights = vec2(inside * vColor.a, (outside - inside) * vStroke.a);
  float alpha = weights.x + weights.y;
  if (alpha <= 0.0) discard;
  fragColor = vec4((vColor.rgb * weights.x + vStroke.rgb * weights.y) / alpha, alpha);`
  )
};

/** Rectangles of a sheet that face the camera: glyphs and images. Sizes are in CSS pixels. */
export const SPRITE: RecordProgram = {
  name: 'sprite',
  ...readRecords('triangle-strip', 8, [
    ['cell', 'float32x4', BASE_WORDS],
    // Left and top from the anchor, pixels for each texel, and the angle.
    ['pose', 'float32x4', BASE_WORDS + 4]
  ]),
  vs: vertexShader(
    `${BASE_INPUTS} in vec4 cell; in vec4 pose; out vec2 vTexel;`,
    /* glsl */ `
  vec2 corner = shape_getCorner();
  vTexel = cell.xy + corner * cell.zw;
  vec2 offset = (pose.xy + corner * cell.zw * pose.z) * vec2(1.0, -1.0);
  offset = mat2(cos(pose.w), sin(pose.w), -sin(pose.w), cos(pose.w)) * offset;

  // Brought forward by its own height, so that the ground it stands on does not cut it.
  vec3 point = shape_project(high, low);
  float lift = min(cell.w * pose.z, 48.0) * shape_getPixel(point);
  gl_Position = shape_toClipSpace(point + shape_getSightLine(point) * lift, index);
  gl_Position.xy += 2.0 * offset * project.devicePixelRatio / project.viewportSize * gl_Position.w;
  vColor = shape_fade(color);`
  ),
  fs: fragmentShader(
    'uniform sampler2D sheet; in vec2 vTexel;',
    /* glsl */ `
  vec4 texel = texture(sheet, vTexel / vec2(textureSize(sheet, 0)));
  // The gaps in a label can be picked too.
  if (texel.a == 0.0 && picking.isActive < 0.5) discard;
  fragColor *= vec4(texel.rgb / max(texel.a, 1e-3), texel.a);`
  )
};

/**
 * Points, read straight from their columns. `settings` is the radius, the colour mode (0 for
 * given colours, 1 for elevation, 2 for distance) and the two ends of its domain.
 */
export function getPointProgram(hasLow: boolean, colorSize: 0 | 3 | 4): Program {
  const bufferLayout: BufferLayout[] = [{name: 'high', format: 'float32x3'}];
  if (hasLow) bufferLayout.push({name: 'low', format: 'float32x3'});
  if (colorSize) {
    bufferLayout.push({name: 'color', format: colorSize === 3 ? 'unorm8x3-webgl' : 'unorm8x4'});
  }
  return {
    name: `points-${hasLow}-${colorSize}`,
    topology: 'point-list',
    bufferLayout,
    vs: vertexShader(
      `in vec3 high; ${hasLow ? 'in vec3 low;' : 'const vec3 low = vec3(0.0);'}
${colorSize ? 'in vec4 color;' : ''}`,
      /* glsl */ `
  gl_Position = shape_toClipSpace(shape_project(high, low), float(gl_VertexID));
  if (any(isnan(high)) || any(isinf(high)) || shape.settings.x <= 0.0) gl_Position = NOWHERE;
  gl_PointSize = 2.0 * shape.settings.x * project.devicePixelRatio;
  vColor = ${colorSize ? 'color' : 'shape.color'};
  if (shape.settings.y > 0.5) {
    vec3 place = (shape.toVehicle * vec4(high - shape.reference.xyz + low, 1.0)).xyz;
    float value = shape.settings.y > 1.5 ? length(place) : place.z;
    float range = shape.settings.w - shape.settings.z;
    float part = clamp((value - shape.settings.z) / (range == 0.0 ? 1e-6 : range), 0.0, 1.0);
    // Through the hues from cyan to red.
    vColor = vec4(clamp(vec3(-1.0, 3.0, 1.0) + vec3(3.0, -3.0, -3.0) * part, 0.0, 1.0), 1.0);
  }
  vColor = shape_fade(vColor);`
    ),
    fs: fragmentShader('', '  if (length(gl_PointCoord - 0.5) > 0.5) discard;')
  };
}
