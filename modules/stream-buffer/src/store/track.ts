import type {Section} from './combine-timeslices.js';
import {Timeline} from './timeline.js';

/** The values of one stream, pose or link over time. Null marks it empty. */
export class Track {
  readonly section: Section;
  readonly name: string;
  readonly ordinary = new Timeline<unknown>();
  readonly persistent = new Timeline<unknown>();

  constructor(section: Section, name: string) {
    this.section = section;
    this.name = name;
  }

  /** The newest value at `time`, where ordinary ones from before `since` no longer count. */
  valueAt(time: number, since: number): unknown {
    const {ordinary, persistent} = this;
    const index = ordinary.floor(time);
    const written = ordinary.timeAt(index);
    const isInForce = index >= 0 && written >= since;
    if (persistent.length > 0) {
      const lasting = persistent.floor(time);
      if (lasting >= 0 && (!isInForce || persistent.timeAt(lasting) > written)) {
        return persistent.valueAt(lasting);
      }
    }
    return isInForce ? ordinary.valueAt(index) : null;
  }
}
