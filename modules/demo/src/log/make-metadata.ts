/** The streams and their styles, which are chosen for a dark background. */
import {XVIZMetadataBuilder} from '@xviz-loaders/builder';
import type {StreamStyle, XVIZMetadata} from '@xviz-loaders/xviz';
import {LIDAR_HEIGHT} from '../sensors/lidar.js';
import {LINE_WIDTHS} from '../world/city.js';
import {makePanels} from './make-panels.js';
import {DURATION, MAP_STREAMS, OBJECT_STREAMS, START_TIME, STREAMS} from './streams.js';

type Shape = 'polygon' | 'polyline' | 'circle' | 'point' | 'text';

const CLASS_COLORS = {
  car: '#4DA3FF',
  van: '#7C8CFF',
  cyclist: '#F08BE0',
  pedestrian: '#FFB45E',
  parked: '#7F8CA3'
};
const OUTLINE = {stroked: true, stroke_width: 0.06, stroke_width_min_pixels: 1};
const FLAT = {stroked: false};

function declareShapes(
  log: XVIZMetadataBuilder,
  stream: string,
  shape: Shape,
  style: StreamStyle
): XVIZMetadataBuilder {
  return log
    .stream(stream)
    .category('primitive')
    .type(shape)
    .coordinate('IDENTITY')
    .streamStyle(style);
}

function declareMap(log: XVIZMetadataBuilder): void {
  const {road, sidewalks, buildings, crosswalks, laneLines, lights} = MAP_STREAMS;
  declareShapes(log, road, 'polygon', {...FLAT, fill_color: '#141922'}).styleClass('cycle_lane', {
    fill_color: '#16292A'
  });
  declareShapes(log, sidewalks, 'polygon', {
    ...OUTLINE,
    fill_color: '#1E2531',
    stroke_color: '#46536A'
  }).styleClass('lawn', {fill_color: '#1A312C', stroke_color: '#27493F'});
  declareShapes(log, buildings, 'polygon', {
    ...OUTLINE,
    fill_color: '#272F3F',
    stroke_color: '#3B465C'
  });
  declareShapes(log, crosswalks, 'polygon', {...FLAT, fill_color: '#465063'});
  declareShapes(log, laneLines, 'polyline', {
    stroke_color: '#6C788E',
    stroke_width: LINE_WIDTHS.edge,
    stroke_width_min_pixels: 1
  })
    .styleClass('center', {stroke_color: '#A98F48', stroke_width: LINE_WIDTHS.center})
    .styleClass('stop', {stroke_width: LINE_WIDTHS.stop});
  declareShapes(log, lights, 'circle', {...FLAT, radius: 0.3, radius_min_pixels: 2})
    .styleClass('green', {fill_color: '#3DDC97'})
    .styleClass('red', {fill_color: '#FF5C5C'});
}

function declareVehicle(log: XVIZMetadataBuilder): void {
  log.stream(STREAMS.pose).category('pose');
  declareShapes(log, STREAMS.lidar, 'point', {radius_pixels: 1})
    .coordinate('VEHICLE_RELATIVE')
    .pose({z: LIDAR_HEIGHT});
  declareShapes(log, STREAMS.trajectory, 'polyline', {
    stroke_color: '#3DDC9790',
    stroke_width: 1.6,
    stroke_width_min_pixels: 2
  });
  declareShapes(log, STREAMS.body, 'polygon', {...FLAT, extruded: true, fill_color: '#EEF2F8'})
    .coordinate('VEHICLE_RELATIVE')
    .styleClass('cabin', {fill_color: '#55657F'});
  log.stream(STREAMS.camera).category('primitive').type('image');
  log.stream(STREAMS.velocity).category('time_series').type('float').unit('m/s');
  log.stream(STREAMS.acceleration).category('time_series').type('float').unit('m/s^2');
  log.stream(STREAMS.wheelAngle).category('time_series').type('float').unit('deg');
  log.stream(STREAMS.turnSignal).category('time_series').type('string');
  log.stream(STREAMS.autonomy).category('time_series').type('string');
  log.stream(STREAMS.planTime).category('variable').type('float').unit('s');
  log.stream(STREAMS.planVelocity).category('variable').type('float').unit('m/s');
  log.stream(STREAMS.planAcceleration).category('variable').type('float').unit('m/s^2');
  log.stream(STREAMS.planProfiles).category('variable').type('string');
  log.stream(STREAMS.planTable).category('ui_primitive');
}

function declareObjects(log: XVIZMetadataBuilder): void {
  const {shapes, points, labels, paths, futures, table} = OBJECT_STREAMS;
  declareShapes(log, paths, 'polyline', {stroke_width: 0.14, stroke_width_min_pixels: 1.5});
  declareShapes(log, points, 'circle', {...FLAT, radius: 0.16, fill_color: '#FFFFFF'});
  declareShapes(log, futures, 'polygon', OUTLINE).category('future_instance');
  declareShapes(log, shapes, 'polygon', {...OUTLINE, extruded: true});
  declareShapes(log, labels, 'text', {
    text_size: 12,
    fill_color: '#DDE4F0',
    text_anchor: 'MIDDLE',
    text_baseline: 'BOTTOM'
  });
  log.stream(table).category('ui_primitive');
  for (const [name, color] of Object.entries(CLASS_COLORS)) {
    log.stream(shapes).styleClass(name, {
      fill_color: `${color}${name === 'parked' ? 38 : 66}`,
      stroke_color: color
    });
    if (name === 'parked') continue;
    log.stream(paths).styleClass(name, {stroke_color: `${color}C0`});
    log.stream(futures).styleClass(name, {fill_color: `${color}28`, stroke_color: `${color}90`});
  }
}

/** Streams are declared from the ground up, which is the order to draw them in. */
export function makeMetadata(seed: number): XVIZMetadata {
  const log = new XVIZMetadataBuilder()
    .startTime(START_TIME)
    .endTime(START_TIME + DURATION)
    .logInfo({description: 'A simulated drive through a made-up city', seed})
    .ui(makePanels());
  declareMap(log);
  declareVehicle(log);
  declareObjects(log);
  return log.getMetadata();
}
