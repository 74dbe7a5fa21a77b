import peer from '@xviz/builder';
import schema from '@xviz/schema';
import * as ours from '@xviz-loaders/builder';

const {XVIZMetadataBuilder, XVIZUIBuilder} = ours;
const validator = new schema.XVIZValidator();

function makePanels(library) {
  const ui = new library.XVIZUIBuilder({});
  const panel = ui.child(ui.panel({name: 'All', layout: 'VERTICAL'}));
  const box = panel.child(ui.container({name: 'Box', interactions: ['DRAG_OUT']}));
  box.child(ui.metric({title: 'M', description: 'Speed', streams: ['/speed']}));
  box.child(ui.plot({title: 'P', independentVariable: '/t', dependentVariables: ['/v']}));
  box.child(ui.plot({title: 'R', regions: [{x: '/t', yMin: '/low', yMax: '/high'}]}));
  panel.child(ui.table({title: 'T', stream: '/table', displayObjectId: true}));
  panel.child(ui.treetable({title: 'TT', stream: '/tree'}));
  panel.child(ui.select({title: 'S', stream: '/modes', target: '/mode'}));
  panel.child(ui.video({cameras: ['/camera']}));
  return ui;
}

test('a converter gets the metadata and panels that @xviz/builder gives it', () => {
  const convert = library =>
    new library.XVIZMetadataBuilder()
      .startTime(0)
      .endTime(9)
      .logInfo({start_time: 4, place: 'yard'})
      .ui(makePanels(library))
      .stream('/vehicle_pose')
      .category('pose')
      .stream('/speed')
      .type('float')
      .category('time_series')
      .unit('m/s')
      .source('wheels')
      .stream('/boxes')
      .category('primitive')
      .type('polygon')
      .coordinate('VEHICLE_RELATIVE')
      .streamStyle({extruded: true})
      .styleClass('Car', {fill_color: '#7DDDD760'})
      .getMetadata();
  const metadata = convert(ours);
  expect(metadata).toEqual(convert(peer));
  validator.validateMetadata(metadata);
  validator.validate('declarative-ui/panel', metadata.ui_config.All.config);
});

test('pose() gives the matrix that @xviz/builder gives', () => {
  const [mine, theirs] = [ours, peer].map(library => {
    const builder = new library.XVIZMetadataBuilder().stream('/a');
    builder.pose({x: 0.81, y: -0.32, z: 1.73}, {roll: 0.1, pitch: 0.2, yaw: 0.3});
    return Array.from(builder.getMetadata().streams['/a'].transform);
  });
  expect(mine).toEqual(theirs.map(value => expect.closeTo(value, 12)));
});

test('older spellings become those of the schema', () => {
  const metadata = new XVIZMetadataBuilder()
    .stream('/count')
    .category('variable')
    .type('integer')
    .stream('/table')
    .category('ui_primitive')
    .stream('/boxes')
    .streamStyle({wireframe: true, text_anchor: 'start'})
    .getMetadata();
  expect(metadata.streams).toEqual({
    '/count': {category: 'VARIABLE', scalar_type: 'INT32'},
    '/table': {category: 'UI_PRIMITIVE', ui_primitive_type: 'TREETABLE'},
    '/boxes': {stream_style: {stroked: true, text_anchor: 'START'}}
  });
  validator.validateMetadata(metadata);
});

test('a component with no title is called after its stream', () => {
  expect(new XVIZUIBuilder().metric({streams: ['/a']}).getUI()).toEqual({
    type: 'METRIC',
    title: '/a',
    streams: ['/a']
  });
});

test.each([
  ['/a: category must be one of', b => b.category('primitives')],
  [
    '/a: the type() of a PRIMITIVE stream must be one of',
    b => b.category('primitive').type('float')
  ],
  ['/a: a stream takes one pose() or one', b => b.pose({x: 1}).transformMatrix(Array(16).fill(0))],
  ['/a: opacity must be a number from 0 to 1, not 50', b => b.streamStyle({opacity: 50})],
  ['/a: DYNAMIC coordinates need a transformCallback()', b => b.coordinate('DYNAMIC')],
  ['metadata: the end time must be 2 or later, not 1', b => b.startTime(2).endTime(1)]
])('metadata is refused with "%s"', (message, calls) => {
  expect(() => calls(new XVIZMetadataBuilder().stream('/a')).getMetadata()).toThrow(message);
});

test.each([
  [
    'metric Speed: streams must be an array of one or more streams',
    ui => ui.metric({title: 'Speed'})
  ],
  ['select /a: target must be a name, not undefined', ui => ui.select({stream: '/a'})],
  ['ui: a child of the root must be a panel()', ui => ui.child(ui.container())],
  ['panel A: the name is taken', ui => [1, 2].map(() => ui.child(ui.panel({name: 'A'})))],
  [
    'container A: a container cannot be inside itself',
    ui => [ui.container({name: 'A'})].map(c => c.child(c))
  ]
])('a panel is refused with "%s"', (message, calls) => {
  expect(() => calls(new XVIZUIBuilder())).toThrow(message);
});
