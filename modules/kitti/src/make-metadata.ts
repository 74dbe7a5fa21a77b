import {XVIZMetadataBuilder, XVIZUIBuilder} from '@xviz-loaders/builder';
import type {StreamStyle, XVIZMetadata} from '@xviz-loaders/xviz';
import type {Drive} from './open-drive.js';
import {LIDAR_POSITION, STREAMS, TRACKLET_STREAMS} from './streams.js';

const CLASS_COLORS = {
  Car: '#4DA3FF',
  Van: '#6F86FF',
  Truck: '#3EC9D6',
  Tram: '#58D6A2',
  Cyclist: '#C792EA',
  Pedestrian: '#FFB86B',
  'Person (sitting)': '#FF9580'
};
const OTHER_COLOR = '#C8CDD6';

const SIGNALS = [
  {stream: STREAMS.velocity, unit: 'm/s', title: 'Velocity'},
  {stream: STREAMS.acceleration, unit: 'm/s^2', title: 'Acceleration'},
  {stream: STREAMS.yawRate, unit: 'deg/s', title: 'Yaw rate'}
];

function makePanels(cameras: string[], hasTracklets: boolean): XVIZUIBuilder {
  const ui = new XVIZUIBuilder();
  const panel = (name: string) => ui.child(ui.panel({name}));
  const metrics = panel('Metrics');
  for (const {stream, title} of SIGNALS) metrics.child(ui.metric({title, streams: [stream]}));
  if (cameras.length > 0) panel('Camera').child(ui.video({cameras}));
  panel('Planning').child(
    ui.plot({
      title: 'Velocity ahead',
      description: 'As it was recorded over the next five seconds',
      independentVariable: STREAMS.timeAhead,
      dependentVariables: [STREAMS.velocityAhead]
    })
  );
  if (hasTracklets) {
    panel('Perception').child(ui.treetable({title: 'Objects', stream: TRACKLET_STREAMS.table}));
  }
  return ui;
}

/** Declares only the streams that the drive has data for. */
export function makeMetadata({name, fixes, lidar, cameras, hasTracklets}: Drive): XVIZMetadata {
  const cameraStreams = cameras.filter(({files}) => files.size > 0).map(({stream}) => stream);
  const log = new XVIZMetadataBuilder()
    .startTime(fixes[0].time)
    .endTime(fixes[fixes.length - 1].time)
    .ui(makePanels(cameraStreams, hasTracklets))
    .logInfo({
      description: `KITTI raw drive ${name}`,
      license: 'CC BY-NC-SA 3.0',
      source: {
        title: 'Vision meets Robotics: The KITTI Dataset',
        author: 'Andreas Geiger, Philip Lenz, Christoph Stiller and Raquel Urtasun',
        link: 'https://www.cvlibs.net/datasets/kitti/raw_data.php'
      }
    });
  const declare = (stream: string, type: Parameters<typeof log.type>[0], style: StreamStyle) =>
    log
      .stream(stream)
      .category('primitive')
      .type(type)
      .coordinate('VEHICLE_RELATIVE')
      .streamStyle(style);

  log.stream(STREAMS.pose).category('pose');
  for (const {stream, unit} of SIGNALS)
    log.stream(stream).category('time_series').type('float').unit(unit);
  log.stream(STREAMS.timeAhead).category('variable').type('float').unit('s');
  log.stream(STREAMS.velocityAhead).category('variable').type('float').unit('m/s');
  declare(STREAMS.trajectory, 'polyline', {
    stroke_color: '#3DDC9788',
    stroke_width: 1.4,
    stroke_width_min_pixels: 1
  });
  if (lidar.files.size > 0)
    declare(STREAMS.lidar, 'point', {radius_pixels: 1}).pose(LIDAR_POSITION);
  for (const stream of cameraStreams) log.stream(stream).category('primitive').type('image');
  if (!hasTracklets) return log.getMetadata();

  const {boxes, futures, points, labels, trajectories, table} = TRACKLET_STREAMS;
  const line = {stroke_width: 0.1, stroke_width_min_pixels: 1};
  const outlined = {...line, stroked: true, stroke_color: OTHER_COLOR};
  declare(boxes, 'polygon', {...outlined, extruded: true, fill_color: `${OTHER_COLOR}70`});
  declare(futures, 'polygon', {...outlined, fill_color: `${OTHER_COLOR}70`}).category(
    'future_instance'
  );
  declare(points, 'circle', {radius: 0.2, stroked: false, fill_color: '#FFD166'});
  declare(labels, 'text', {text_size: 14, fill_color: '#E6EAF2'});
  declare(trajectories, 'polyline', {...line, stroke_color: '#FFD166'});
  for (const stream of [boxes, futures, points, labels, trajectories])
    log.stream(stream).pose(LIDAR_POSITION);
  for (const [type, color] of Object.entries(CLASS_COLORS)) {
    const style = {fill_color: `${color}70`, stroke_color: color};
    log.stream(boxes).styleClass(type, style).stream(futures).styleClass(type, style);
  }
  return log.stream(table).category('ui_primitive').getMetadata();
}
