import type {XVIZBuilder} from '@xviz-loaders/builder';
import {type Point, place, roundedBox} from '../world/geometry.js';
import {getRoutePlace, moveEgo, type Progress, TURN_END, TURN_START} from '../world/motion.js';
import {SIZES} from '../world/traffic.js';
import {round, type Site, toVertices} from './site.js';
import {STREAMS} from './streams.js';

const WHEELBASE = 2.8;
const PLAN_TIMES = Array.from({length: 21}, (_, step) => step / 4);
const PLAN_COLUMNS = [
  {display_text: 'In', type: 'INT32', unit: 's'},
  {display_text: 'Action', type: 'STRING'},
  {display_text: 'Speed', type: 'DOUBLE', unit: 'm/s'}
];

function describeAction({distance, speed, acceleration}: Progress): string {
  if (distance > TURN_START && distance < TURN_END) return 'Turn left';
  if (speed < 1.5) return 'Yield';
  return acceleration < -0.1 ? 'Slow down' : acceleration > 0.1 ? 'Speed up' : 'Keep lane';
}

/** Degrees to the left. The wheel takes a few metres to wind on and off. */
function getWheelAngle(distance: number): number {
  const curvature = (getRoutePlace(distance + 2).yaw - getRoutePlace(distance - 2).yaw) / 4;
  return (Math.atan(WHEELBASE * curvature) * 180) / Math.PI;
}

function addBody(builder: XVIZBuilder): void {
  const {length, width} = SIZES.car;
  const cabin = place({x: -0.3, y: 0, yaw: 0}, roundedBox(2.3, width - 0.3, 0.4, 3));
  const addPart = (outline: Point[], z: number, height: number, classes: string[]): void => {
    builder
      .primitive(STREAMS.body)
      .polygon(toVertices([...outline, outline[0]], z))
      .id('ego')
      .classes(classes)
      .style({height});
  };
  addPart(roundedBox(length, width, 0.5, 3), 0.2, 0.7, []);
  addPart(cabin, 0.9, 0.5, ['cabin']);
}

/** The vehicle's pose, signals and plan, `time` seconds into the drive. */
export function addVehicle(builder: XVIZBuilder, time: number, site: Site): void {
  const now = moveEgo(time);
  const {longitude, latitude, altitude} = site.origin;
  builder
    .pose(STREAMS.pose)
    .mapOrigin(longitude, latitude, altitude)
    .position(...site.toPosition(now, 0))
    .orientation(0, 0, site.toYaw(now.yaw));
  addBody(builder);

  const isSignalling = now.distance > TURN_START - 30 && now.distance < TURN_END;
  builder.timeSeries(STREAMS.velocity).value(round(now.speed));
  builder.timeSeries(STREAMS.acceleration).value(round(now.acceleration));
  builder.timeSeries(STREAMS.wheelAngle).value(round(getWheelAngle(now.distance)));
  builder.timeSeries(STREAMS.turnSignal).value(isSignalling ? 'left' : 'none');
  builder.timeSeries(STREAMS.autonomy).value('autonomous');

  const plan = PLAN_TIMES.map(ahead => moveEgo(time + ahead));
  const reach = plan[plan.length - 1].distance - now.distance;
  const path = Array.from({length: 41}, (_, step): Point => {
    const {x, y} = getRoutePlace(now.distance + (reach * step) / 40);
    return [x, y];
  });
  builder.primitive(STREAMS.trajectory).polyline(site.toLine(path, 0.06));
  builder.variable(STREAMS.planTime).values([...PLAN_TIMES]);
  builder.variable(STREAMS.planVelocity).values(plan.map(({speed}) => round(speed)));
  builder
    .variable(STREAMS.planAcceleration)
    .values(plan.map(({acceleration}) => round(acceleration)));
  builder.variable(STREAMS.planProfiles).values(['comfort', 'standard', 'assertive']);
  const table = builder.uiPrimitive(STREAMS.planTable).treetable(PLAN_COLUMNS);
  for (const [step, ahead] of PLAN_TIMES.entries()) {
    if (Number.isInteger(ahead))
      table.row(ahead + 1, [ahead, describeAction(plan[step]), plan[step].speed.toFixed(1)]);
  }
}
