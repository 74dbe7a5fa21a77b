import {XVIZUIBuilder} from '@xviz-loaders/builder';
import {OBJECT_STREAMS, STREAMS} from './streams.js';

export function makePanels(): XVIZUIBuilder {
  const ui = new XVIZUIBuilder();
  ui.child(ui.panel({name: 'Camera'})).child(ui.video({cameras: [STREAMS.camera]}));

  const metrics = ui
    .child(ui.panel({name: 'Metrics'}))
    .child(ui.container({name: 'Vehicle', layout: 'VERTICAL'}));
  metrics.child(ui.metric({title: 'Speed', streams: [STREAMS.velocity]}));
  metrics.child(ui.metric({title: 'Acceleration', streams: [STREAMS.acceleration]}));
  metrics.child(
    ui.metric({
      title: 'Wheel angle',
      description: 'Positive to the left',
      streams: [STREAMS.wheelAngle]
    })
  );

  const planning = ui.child(ui.panel({name: 'Planning'}));
  planning.child(
    ui.plot({
      title: 'Planned motion',
      description: 'Speed and acceleration over the next five seconds',
      independentVariable: STREAMS.planTime,
      dependentVariables: [STREAMS.planVelocity, STREAMS.planAcceleration]
    })
  );
  planning.child(ui.table({title: 'Plan', stream: STREAMS.planTable}));
  planning.child(
    ui.select({
      title: 'Driving profile',
      description: 'An example of a setting. The simulated drive does not change with it.',
      stream: STREAMS.planProfiles,
      target: '/planner/profile'
    })
  );

  ui.child(ui.panel({name: 'Perception'})).child(
    ui.treetable({title: 'Objects', stream: OBJECT_STREAMS.table})
  );
  return ui;
}
