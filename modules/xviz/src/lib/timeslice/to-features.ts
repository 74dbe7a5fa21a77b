/** The 'features' shape, made from the columns. Vertices and colours stay views of them. */
import type {ColoredColumns, Columns, PrimitiveDatum} from '../../types/columns.js';
import type {Feature, FeatureDatum, FeatureState, PointCloud} from '../../types/features.js';
import type {PrimitiveBase} from '../../types/protocol.js';
import type {StreamDatum, Timeslice} from '../../types/timeslice.js';
import {mapValues} from '../records.js';
import {PRIMITIVE_KINDS} from './read-primitives.js';

export function toFeatureTimeslice(slice: Timeslice): Timeslice<FeatureDatum> {
  return {...slice, streams: mapValues(slice.streams, datum => datum && toFeatureDatum(datum))};
}

function toFeatureDatum(datum: StreamDatum): FeatureDatum {
  if (Array.isArray(datum)) return datum;
  const {time, lookAheads, timestamps, variable, treetable, visuals} = datum;
  const isPrimitive =
    PRIMITIVE_KINDS.some(kind => datum[kind]) || !(lookAheads ?? variable ?? treetable ?? visuals);
  const state = isPrimitive ? toPrimitiveState(datum) : {time};
  if (lookAheads) Object.assign(state, {timestamps, lookAheads: lookAheads.map(toLookAhead)});
  return Object.assign(
    state,
    variable && {variable},
    treetable && {treetable},
    visuals && {visuals}
  );
}

function toPrimitiveState(datum: PrimitiveDatum): FeatureState {
  const features = toShapes(datum);
  const pointCloud = datum.points ? toPointCloud(datum.points) : null;
  if (pointCloud) {
    const {positions, colors, ids, clouds} = pointCloud;
    const {id, base} = clouds.length === 1 ? clouds[0] : ({} as Feature);
    features.push({type: 'point', points: positions, colors, ids, ...(base && {id, base})});
  }
  return {
    time: datum.time,
    features,
    images: toImages(datum),
    pointCloud,
    vertices: (datum.polygons ?? datum.polylines)?.positions ?? null,
    lookAheads: [],
    labels: [],
    components: []
  };
}

function toLookAhead(datum: PrimitiveDatum): Feature[] {
  const features = toShapes(datum);
  for (const feature of datum.points ? toClouds(datum.points) : []) features.push(feature);
  for (const feature of toImages(datum)) features.push(feature);
  for (const feature of features) feature.timestamp = datum.time;
  return features;
}

function toShapes({polygons, polylines, circles, stadiums, texts}: PrimitiveDatum): Feature[] {
  const features: Feature[] = [];
  collect(features, polygons, (columns, i) => ({type: 'polygon', vertices: span(columns, i)}));
  collectColored(features, polylines, vertices => ({type: 'polyline', vertices}));
  collect(features, circles, (columns, i) =>
    withRadius({type: 'circle', center: vertex(columns, i)}, columns.radii[i])
  );
  collect(features, stadiums, (columns, i) =>
    withRadius(
      {type: 'stadium', start: vertex(columns, 2 * i), end: vertex(columns, 2 * i + 1)},
      columns.radii[i]
    )
  );
  return collect(features, texts, (columns, i) => ({
    type: 'text',
    position: vertex(columns, i),
    text: columns.text[i]
  }));
}

function toImages({images}: PrimitiveDatum): Feature[] {
  return collect([], images, (columns, i) => {
    const [width, height] = [columns.widths[i], columns.heights[i]];
    const position = Array.from(span(columns, i));
    return {
      type: 'image',
      imageData: columns.data[i],
      imageType: columns.mimeTypes[i],
      ...(width !== null && {width_px: width}),
      ...(height !== null && {height_px: height}),
      ...(position.length > 0 && {position, vertices: position})
    };
  });
}

function toClouds(points: ColoredColumns): Feature[] {
  return collectColored([], points, vertices => ({type: 'point', points: vertices, vertices}));
}

function toPointCloud(points: ColoredColumns): PointCloud {
  const {positions, colors, startIndices} = points;
  const numInstances = positions.length / 3;
  const ids = new Uint32Array(numInstances);
  points.ids.forEach((id, i) => {
    if (id && /^\d{1,9}$/.test(id)) ids.fill(Number(id), startIndices[i], startIndices[i + 1]);
  });
  return {type: 'point', numInstances, positions, colors, ids, clouds: toClouds(points)};
}

function collect<C extends Columns>(
  features: Feature[],
  columns: C | undefined,
  make: (columns: C, index: number) => Feature
): Feature[] {
  for (let i = 0; columns && i < columns.length; i++) {
    const feature = make(columns, i);
    const [id, classes, style] = [columns.ids[i], columns.classes[i], columns.styles[i]];
    if (id || classes || style) {
      const base: PrimitiveBase = {};
      if (id) feature.id = base.object_id = id;
      if (classes) base.classes = classes;
      if (style) base.style = style;
      feature.base = base;
    }
    features.push(feature);
  }
  return features;
}

function collectColored(
  features: Feature[],
  colored: ColoredColumns | undefined,
  make: (vertices: Columns['positions']) => Feature
): Feature[] {
  const uncolored = colored?.uncolored.length ? new Set(colored.uncolored) : null;
  return collect(features, colored, (columns, i) => {
    const {colors, colorSize, startIndices} = columns;
    const feature = make(span(columns, i));
    if (colors && !uncolored?.has(i)) {
      const [start, end] = [startIndices[i], startIndices[i + 1]];
      feature.colors = colors.subarray(start * colorSize, end * colorSize);
    }
    return feature;
  });
}

function span({positions, startIndices}: Columns, index: number): Columns['positions'] {
  return positions.subarray(startIndices[index] * 3, startIndices[index + 1] * 3);
}

function vertex({positions}: Columns, index: number): number[] {
  return [positions[index * 3], positions[index * 3 + 1], positions[index * 3 + 2]];
}

function withRadius(feature: Feature, radius: number): Feature {
  if (!Number.isNaN(radius)) feature.radius = radius;
  return feature;
}
