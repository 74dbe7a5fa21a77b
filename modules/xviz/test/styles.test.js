import parser from '@xviz/parser';
import {parseColor, StreamStyler, XVIZLoader} from '@xviz-loaders/xviz';
import fc from 'fast-check';

/** The columns of one circle for each `base`. */
function circlesOf(bases, radii = []) {
  const circles = bases.map((base, index) => ({center: [0, 0, 0], base, radius: radii[index]}));
  const updates = [{timestamp: 1, primitives: {'/s': {circles}}}];
  const message = {type: 'xviz/state_update', data: {update_type: 'INCREMENTAL', updates}};
  const {timeslices} = XVIZLoader.parseSync(
    new TextEncoder().encode(JSON.stringify(message)).buffer
  );
  return timeslices[0].streams['/s'].circles;
}

const rule = (name, height) => ({name, style: {height}});
const heightsOf = (styler, bases, visuals) => [...styler.resolve(circlesOf(bases), visuals).height];

describe('precedence', () => {
  const metadata = {stream_style: {height: 1}, style_classes: [rule('car', 2)]};
  const bases = [{}, {classes: ['car']}, {classes: ['car'], style: {height: 0}}];

  test('inline beats class, class beats stream, and stream beats the default', () => {
    expect(heightsOf(new StreamStyler(metadata), bases)).toEqual([1, 2, 0]);
    expect(heightsOf(new StreamStyler({...metadata, stream_style: {}}), bases)).toEqual([0, 2, 0]);
  });

  test('a selector needs all its classes, and the rule defined last wins', () => {
    const styler = new StreamStyler({style_classes: [rule('a', 1), rule('a  b', 2), rule('c', 3)]});
    const classes = [['b'], ['b', 'a'], ['c', 'a', 'b'], ['a b']];
    const columns = classes.map(names => ({classes: names}));
    expect(heightsOf(styler, columns)).toEqual([0, 2, 3, 0]);
  });

  test('each override takes effect at its own level', () => {
    const heights = options => heightsOf(new StreamStyler(metadata, options), bases);
    expect(heights({defaults: {height: 9}})).toEqual([1, 2, 0]);
    expect(heights({stream_style: {height: 9}})).toEqual([9, 2, 0]);
    expect(heights({style_classes: [rule('car', 9)]})).toEqual([1, 9, 0]);
    expect(heights({style_classes: [rule('*', 9)]})).toEqual([9, 9, 0]);
    const forced = new StreamStyler(metadata, {forced: {height: 9}});
    expect(forced.resolve(circlesOf(bases)).height).toBe(9);
    expect(forced.resolveOne(bases[2]).height).toBe(9);
  });

  test('annotations add classes and inline styles by id', () => {
    const objects = [{object_id: 'x'}, {object_id: '7', style: {height: 4}}, {}];
    const visuals = [
      {base: {object_id: 'x'}, style_classes: ['car']},
      {base: {object_id: 7}, inline_style: {height: 5}},
      {inline_style: {height: 6}}
    ];
    expect(heightsOf(new StreamStyler(metadata), objects, visuals)).toEqual([2, 5, 1]);
  });

  test("a circle's own radius beats its style's", () => {
    const columns = circlesOf([{style: {radius: 2}}, {style: {radius: 2}}, {}], [5]);
    expect([...new StreamStyler().resolve(columns).radius]).toEqual([5, 2, 1]);
  });

  test('random rules resolve as in @xviz/parser', () => {
    const names = fc.shuffledSubarray(['a', 'b', 'c']);
    const height = fc.nat(9);
    const rules = fc.array(fc.tuple(names, height).map(([n, h]) => rule(n.join(' ') || '*', h)));
    const base = fc.record({classes: names, style: fc.record({height}, {requiredKeys: []})});
    const property = fc.property(rules, fc.array(base, {minLength: 1}), (style_classes, list) => {
      const sheet = new parser.XVIZStyleParser({s: style_classes}).getStylesheet('s');
      const expected = list.map(each => sheet.getProperty('height', {base: each}) ?? 0);
      const styler = new StreamStyler({style_classes});
      const column = styler.resolve(circlesOf(list)).height;
      expect(list.map((_, index) => column[index] ?? column)).toEqual(expected);
      expect(list.map(each => styler.resolveOne(each).height)).toEqual(expected);
    });
    fc.assert(property, {seed: 7, numRuns: 200});
  });
});

describe('columns', () => {
  test('what all primitives share is a constant, and the rest are columns', () => {
    const style = new StreamStyler().resolve(
      circlesOf([
        {style: {stroke_color: 'red', fill_color: '#01020304', text_anchor: 'end'}},
        {style: {stroke_color: [255, 0, 0], opacity: 0.5}}
      ])
    );
    expect(style.fill_color).toEqual(Uint8Array.of(1, 2, 3, 4, 255, 255, 255, 255));
    expect(style).toMatchObject({
      stroke_color: [255, 0, 0, 255],
      text_anchor: ['END', 'MIDDLE'],
      stroke_width: 1,
      opacity: 1
    });
  });

  test("the default colour domain follows the point cloud's mode", () => {
    const domains = ['elevation', 'distance_to_vehicle'].map(
      point_color_mode =>
        new StreamStyler({stream_style: {point_color_mode}}).streamStyle.point_color_domain
    );
    expect(domains.join(' ')).toBe('0,3 0,60');
  });
});

describe('malformed styles', () => {
  test('a bad value lets the next level show, and is reported once', () => {
    const diagnostics = [];
    const styler = new StreamStyler(
      {stream_style: {fill_color: 'blue', extruded: 'true', height: '2'}},
      {stream: '/s', onDiagnostic: diagnostic => diagnostics.push(diagnostic)}
    );
    const style = styler.resolve(circlesOf(['bleu', 'vert'].map(c => ({style: {fill_color: c}}))));
    expect(style).toMatchObject({fill_color: [0, 0, 255, 255], extruded: true, height: 2});
    expect(diagnostics).toEqual([
      {code: 'bad-style', stream: '/s', message: '/s: fill_color cannot be "bleu"; ignored'}
    ]);
  });

  test('no JSON in place of a style, a rule or an annotation makes it throw', () => {
    const columns = circlesOf([{object_id: 'x', classes: ['a']}]);
    const property = fc.property(fc.jsonValue(), junk => {
      const style = {fill_color: junk, height: junk, filled: junk, point_color_domain: junk};
      const visual = {base: {object_id: 'x'}, style_classes: junk, inline_style: junk};
      for (const metadata of [
        junk,
        {stream_style: junk, style_classes: junk},
        {stream_style: style, style_classes: [junk, {name: junk, style}, {name: 'a', style: junk}]}
      ]) {
        const {fill_color, height} = new StreamStyler(metadata).resolve(columns, [visual]);
        expect([...fill_color, height].filter(Number.isFinite)).toHaveLength(5);
      }
    });
    fc.assert(property, {seed: 7, numRuns: 200});
  });
});

describe('parseColor', () => {
  test.each([
    ['#F00', [255, 0, 0, 255]],
    ['#F00A', [255, 0, 0, 170]],
    ['#7DDDD7', [125, 221, 215, 255]],
    ['#FF000080', [255, 0, 0, 128]],
    [' Red ', [255, 0, 0, 255]],
    ['aliceblue', [240, 248, 255, 255]],
    ['blue', [0, 0, 255, 255]],
    ['transparent', [0, 0, 0, 0]],
    ['rgba(255, 0, 0, 0.5)', [255, 0, 0, 128]],
    ['rgb(100% 20% 0% / 20%)', [255, 51, 0, 51]],
    ['hsl(120deg 100% 25%)', [0, 128, 0, 255]],
    ['hsla(-150, 50%, 40%, 1)', [51, 102, 153, 255]],
    ['hsl(0.5turn 100% 50%)', [0, 255, 255, 255]],
    ['hwb(0 20% 20%)', [204, 51, 51, 255]],
    [Uint8Array.of(1, 2, 3, 4), [1, 2, 3, 4]],
    [Array.of(300, -1, 1.6), [255, 0, 2, 255]]
  ])('reads %p', (color, expected) => expect(parseColor(color)).toEqual(expected));

  test.each([
    '',
    '#12345',
    '#ggg',
    'constructor',
    'rgb(1,2)',
    'rgb(1,,2)',
    'hsl(x 1% 1%)',
    5,
    null
  ])('refuses %p', color => expect(parseColor(color)).toBeNull());
});
