import type {XVIZBuilder} from '@xviz-loaders/builder';
import {box, type Placement, type Point, place} from '../world/geometry.js';
import {moveEgo} from '../world/motion.js';
import type {Actor, ActorKind} from '../world/traffic.js';
import {getRange} from '../world/world.js';
import {round, type Site} from './site.js';
import {OBJECT_STREAMS, PREDICTION_SECONDS, START_TIME} from './streams.js';

const PERCEPTION_RANGE = 55;
/** Labels further off would only crowd the horizon. */
const LABEL_RANGE = 32;
const STEPS = Array.from({length: PREDICTION_SECONDS * 2}, (_, step) => (step + 1) / 2);
const NAMES: Record<ActorKind, string> = {
  car: 'Car',
  van: 'Van',
  cyclist: 'Cyclist',
  pedestrian: 'Pedestrian'
};
const COLUMNS = [
  {display_text: 'Object', type: 'STRING'},
  {display_text: 'Distance', type: 'DOUBLE', unit: 'm'},
  {display_text: 'Speed', type: 'DOUBLE', unit: 'm/s'}
];

/** What the vehicle perceives `time` seconds into the drive, and predicts of those that move. */
export function addObjects(builder: XVIZBuilder, actors: Actor[], time: number, site: Site): void {
  const ego = moveEgo(time);
  const table = builder.uiPrimitive(OBJECT_STREAMS.table).treetable(COLUMNS);
  const groups = new Map<ActorKind, ReturnType<typeof table.row>>();
  const {shapes, points, labels, paths, futures} = OBJECT_STREAMS;
  const unused = new Set<string>([shapes, points, labels, paths, futures]);
  const use = (stream: string): string => {
    unused.delete(stream);
    return stream;
  };

  for (const {kind, number, length, width, height, isParked, move} of actors) {
    const now = move(time);
    const range = getRange(ego, now);
    if (range > PERCEPTION_RANGE) continue;
    const [id, label] = [`${kind}-${number}`, `${NAMES[kind]} ${number}`];
    const getFootprint = (at: Placement): Float32Array =>
      site.toRing(place(at, box(length, width)), 0.05);
    const classes = isParked ? [kind, 'parked'] : [kind];
    builder
      .primitive(use(shapes))
      .polygon(getFootprint(now))
      .id(id)
      .classes(classes)
      .style({height: round(height)});

    // Objects are numbered from 1, so their groups take numbers past the last.
    const group =
      groups.get(kind) ?? table.row(actors.length + groups.size + 1, [`${NAMES[kind]}s`, '', '']);
    groups.set(kind, group);
    group.child(number, [label, range.toFixed(1), now.speed.toFixed(1)]);
    if (isParked) continue;

    builder.primitive(use(points)).circle(site.toPosition(now, 0.2)).id(id);
    if (range < LABEL_RANGE)
      builder
        .primitive(use(labels))
        .text(label)
        .position(site.toPosition(now, height + 0.7))
        .id(id);
    const ahead = STEPS.map(step => move(time + step));
    if (ahead[ahead.length - 1].distance - now.distance < 0.5) continue;
    const path = [now, ...ahead].map(({x, y}): Point => [x, y]);
    builder.primitive(use(paths)).polyline(site.toLine(path, 0.2)).id(id).classes(classes);
    for (const [index, step] of STEPS.entries()) {
      builder
        .futureInstance(use(futures), START_TIME + time + step)
        .polygon(getFootprint(ahead[index]))
        .id(id)
        .classes(classes);
    }
  }
  for (const stream of unused) builder.noData(stream);
}
