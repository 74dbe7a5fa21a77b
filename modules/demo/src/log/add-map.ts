import type {XVIZBuilder} from '@xviz-loaders/builder';
import type {City} from '../world/city.js';
import {type Point, rectangle} from '../world/geometry.js';
import {CITY, KERB} from '../world/street-plan.js';
import type {Site} from './site.js';
import {MAP_STREAMS} from './streams.js';

/** Each layer lies a little above the last, and under the lidar's points, so that none flickers. */
export function addMap(builder: XVIZBuilder, city: City, site: Site): void {
  const addAreas = (
    stream: string,
    outlines: Point[][],
    z: number,
    classes: string[] = []
  ): void => {
    for (const outline of outlines)
      builder.primitive(stream).polygon(site.toRing(outline, z)).classes(classes);
  };
  const ground = rectangle(
    CITY.west + KERB,
    CITY.south + KERB,
    CITY.east - KERB,
    CITY.north - KERB
  );
  addAreas(MAP_STREAMS.road, [ground], -0.12);
  addAreas(MAP_STREAMS.road, city.cycleLanes, -0.07, ['cycle_lane']);
  addAreas(MAP_STREAMS.crosswalks, city.stripes, -0.04);
  addAreas(MAP_STREAMS.sidewalks, city.blocks, 0.04);
  addAreas(MAP_STREAMS.sidewalks, city.lawns, 0.12, ['lawn']);
  addAreas(MAP_STREAMS.buildings, city.buildings, 0.15);
  for (const {ends, kind} of city.laneLines) {
    builder.primitive(MAP_STREAMS.laneLines).polyline(site.toLine(ends, -0.03)).classes([kind]);
  }
  for (const light of city.lights) {
    builder
      .primitive(MAP_STREAMS.lights)
      .circle(site.toPosition(light, 5.4))
      .classes([light.isGreen ? 'green' : 'red']);
  }
}
