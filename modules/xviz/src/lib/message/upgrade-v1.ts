/** XVIZ v1 messages, rewritten as v2. What is malformed passes through, for the v2 reader to name. */
import {isRecord, setOwn, type UnknownRecord} from '../records.js';

const KINDS = new Map<unknown, string>(
  Object.entries({
    points3d: 'points',
    points2d: 'points',
    point2d: 'circles',
    circle: 'circles',
    circle2d: 'circles',
    line2d: 'polylines',
    polygon2d: 'polygons',
    text: 'texts',
    image: 'images'
  })
);

const recordsIn = (value: unknown): UnknownRecord[] =>
  Array.isArray(value) ? value.filter(isRecord) : [];
const entriesOf = (value: unknown): [string, unknown][] =>
  isRecord(value) ? Object.entries(value) : [];

export function upgradeMetadata({type: _, ...metadata}: UnknownRecord): UnknownRecord {
  const start = metadata.start_time ?? metadata.log_start_time;
  const end = metadata.end_time ?? metadata.log_end_time;
  const times = withoutUndefined({start_time: start, end_time: end});
  return {version: '1.0.0', log_info: times, ...metadata};
}

export function upgradeTimeslice(message: UnknownRecord): UnknownRecord {
  const pose = isRecord(message.vehicle_pose) ? message.vehicle_pose : null;
  const updates = recordsIn(message.state_updates);
  const times = updates.map(update => update.timestamp).filter(Number.isFinite) as number[];
  const timestamp = pose?.time ?? times.sort((a, b) => b - a)[0];

  // Updates of one time belong with the pose. At several, a later would replace an earlier.
  const hasSeveralTimes = new Set(times).size > 1;
  const sets = updates.map(update =>
    upgradeUpdate(update, hasSeveralTimes ? (update.timestamp ?? timestamp) : timestamp)
  );
  if (pose) sets.unshift({timestamp, poses: {'/vehicle_pose': upgradePose(pose)}});
  return {update_type: 'INCREMENTAL', updates: sets};
}

function upgradePose(pose: UnknownRecord): UnknownRecord {
  const local = isRecord(pose.continuous) ? {...pose.continuous, ...pose} : pose;
  const {x = 0, y = 0, z = 0, roll = 0, pitch = 0, yaw = 0, longitude, latitude, altitude} = local;
  return {
    ...pose,
    timestamp: pose.time,
    position: [x, y, z],
    orientation: [roll, pitch, yaw],
    ...(longitude !== undefined && {map_origin: {longitude, latitude, altitude}})
  };
}

function upgradeUpdate(update: UnknownRecord, timestamp: unknown): UnknownRecord {
  const [primitives, futures, variables, tables]: UnknownRecord[] = [{}, {}, {}, {}];
  const series: UnknownRecord[] = [];
  const empty: string[] = [];

  for (const [name, list] of entriesOf(update.primitives)) {
    const table = recordsIn(list).find(primitive => primitive.type === 'tree_table');
    if (table) setOwn(tables, name, {treetable: table});
    else if (Array.isArray(list) && list.length === 0) empty.push(name);
    else setOwn(primitives, name, upgradePrimitives(list));
  }
  for (const [name, list] of entriesOf(update.futures)) {
    setOwn(futures, name, {
      timestamps: recordsIn(list).map(future => future.timestamp),
      primitives: recordsIn(list).map(future => upgradePrimitives(future.primitives))
    });
  }
  for (const [name, variable] of entriesOf(update.variables)) {
    const {values, timestamps} = isRecord(variable) ? variable : ({} as UnknownRecord);
    if (!Array.isArray(values)) {
      empty.push(name);
    } else if (Array.isArray(timestamps) || values.length === 1) {
      values.forEach((value, i) => {
        const time: unknown = Array.isArray(timestamps) ? timestamps[i] : timestamp;
        series.push({timestamp: time, streams: [name], values: toValues([value])});
      });
    } else {
      setOwn(variables, name, {variables: [{values: toValues(values)}]});
    }
  }
  return {
    timestamp,
    primitives,
    future_instances: futures,
    variables,
    ui_primitives: tables,
    time_series: series,
    no_data_streams: empty
  };
}

function toValues(values: unknown[]): UnknownRecord {
  if (typeof values[0] === 'string') return {strings: values};
  return typeof values[0] === 'boolean' ? {bools: values} : {doubles: values};
}

function upgradePrimitives(list: unknown): unknown {
  if (!Array.isArray(list)) return list;
  const state: Record<string, UnknownRecord[]> = Object.create(null);
  for (const primitive of recordsIn(list)) {
    const type = typeof primitive.type === 'string' ? primitive.type : 'a primitive with no type';
    const kind = KINDS.get(type) ?? type;
    state[kind] ??= [];
    state[kind].push({...upgradeGeometry(kind, primitive), base: upgradeBase(kind, primitive)});
  }
  return state;
}

function upgradeGeometry(kind: string, primitive: UnknownRecord): UnknownRecord {
  const {vertices, center, position, colors, radius, text, data, width_px, height_px} = primitive;
  const isNested = Array.isArray(vertices) && Array.isArray(vertices[0]);
  const point: unknown = center ?? position ?? (isNested ? vertices[0] : vertices);
  if (kind === 'points') return {points: vertices, colors};
  if (kind === 'circles') return {center: point, radius};
  if (kind === 'texts') return {position: point, text};
  return kind === 'images' ? {position: point, data, width_px, height_px} : {vertices};
}

function upgradeBase(kind: string, primitive: UnknownRecord): UnknownRecord {
  const {id, classes, color, thickness, height} = primitive;
  const style = withoutUndefined({
    fill_color: kind === 'polylines' ? undefined : color,
    stroke_color: kind === 'polylines' || kind === 'polygons' ? color : undefined,
    stroke_width: thickness,
    height
  });
  return {object_id: id, classes, style: Object.keys(style).length > 0 ? style : null};
}

function withoutUndefined(record: UnknownRecord): UnknownRecord {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined));
}
