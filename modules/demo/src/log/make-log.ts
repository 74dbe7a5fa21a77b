import {XVIZBuilder} from '@xviz-loaders/builder';
import type {BuiltFrame, BuiltLog} from '@xviz-loaders/builder/internal';
import type {SourceRequest, StateUpdate} from '@xviz-loaders/xviz';
import {once} from '@xviz-loaders/xviz/internal';
import {CAMERA, CAMERA_VIEW, Camera} from '../sensors/camera.js';
import {LIDAR_VIEW, Lidar} from '../sensors/lidar.js';
import {moveEgo} from '../world/motion.js';
import {getSolids, makeWorld} from '../world/world.js';
import {addMap} from './add-map.js';
import {addObjects} from './add-objects.js';
import {addVehicle} from './add-vehicle.js';
import {makeMetadata} from './make-metadata.js';
import type {Site} from './site.js';
import {
  DURATION,
  FRAME_RATE,
  MAP_STREAMS,
  OBJECT_STREAMS,
  PREDICTION_SECONDS,
  START_TIME,
  STREAMS
} from './streams.js';

/** The map and then the frames. The world and each sensor are set up when first needed. */
export function makeLog(seed: number, site: Site, lidarDensity: number): BuiltLog {
  const metadata = makeMetadata(seed);
  const getWorld = once(async () => makeWorld(seed, DURATION + PREDICTION_SECONDS));
  let lidar: Lidar | undefined;
  let camera: Camera | undefined;

  function start(time: number, {streams}: SourceRequest): XVIZBuilder {
    const disableStreams =
      streams && Object.keys(metadata.streams).filter(name => !streams.includes(name));
    return new XVIZBuilder({metadata, disableStreams}).timestamp(START_TIME + time);
  }

  async function buildMap(request: SourceRequest): Promise<StateUpdate> {
    const builder = start(0, request).persistent();
    addMap(builder, (await getWorld()).city, site);
    return builder.getMessage();
  }

  async function buildFrame(frame: number, request: SourceRequest): Promise<StateUpdate> {
    const wants = (stream: string): boolean => request.streams?.includes(stream) ?? true;
    const time = frame / FRAME_RATE;
    const builder = start(time, request);
    const eye = moveEgo(time);
    addVehicle(builder, time, site);
    if (Object.values(OBJECT_STREAMS).some(wants))
      addObjects(builder, (await getWorld()).actors, time, site);
    if (wants(STREAMS.lidar) && lidarDensity > 0) {
      const solids = getSolids(await getWorld(), time, eye, LIDAR_VIEW);
      lidar ??= new Lidar(lidarDensity);
      const {points, colors} = lidar.sweep(eye, solids, seed + frame);
      builder.primitive(STREAMS.lidar).points(points).colors(colors);
    }
    if (wants(STREAMS.camera)) {
      const solids = getSolids(await getWorld(), time, eye, CAMERA_VIEW);
      camera ??= new Camera();
      builder
        .primitive(STREAMS.camera)
        .image(camera.capture(eye, solids))
        .dimensions(CAMERA.width, CAMERA.height);
    }
    return builder.getMessage();
  }

  const map: BuiltFrame = {
    time: START_TIME,
    name: 'map',
    contents: {updateType: 'PERSISTENT', streams: Object.values(MAP_STREAMS)},
    build: buildMap
  };
  const streams = [...Object.values(STREAMS), ...Object.values(OBJECT_STREAMS)];
  const frames = Array.from(
    {length: DURATION * FRAME_RATE + 1},
    (_, frame): BuiltFrame => ({
      time: START_TIME + frame / FRAME_RATE,
      name: `frame ${frame}`,
      contents: {updateType: 'INCREMENTAL', streams},
      build: request => buildFrame(frame, request)
    })
  );
  return {metadata, frames: [map, ...frames]};
}
