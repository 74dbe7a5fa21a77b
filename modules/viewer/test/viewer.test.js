import {formatDuration, formatTimestamp, formatValue} from '../src/format.js';
import {readLine, toPoints} from '../src/panels/lines.js';
import {readLayout} from '../src/panels/read-layout.js';
import {listRows} from '../src/panels/table-rows.js';
import {toConfigUpdate} from '../src/state/config-update.js';
import {readLink, withoutSecrets, writeLink} from '../src/state/link.js';
import {groupStreams} from '../src/streams/group-streams.js';

describe('links', () => {
  test('a link survives being written and read', () => {
    const link = {
      log: 'ws://host:1/a b?token=x&y=%2F#z',
      tiles: '../city',
      time: 1667964347.6965544
    };
    expect(readLink(new URL(writeLink('http://page/viewer/?old=1', link)).search)).toEqual(link);
  });

  test('zero is a time, and an empty or odd one is none', () => {
    expect(['?t=0', '?t=', '?t=soon', '?t=Infinity'].map(query => readLink(query).time)).toEqual([
      0,
      null,
      null,
      null
    ]);
  });

  test('a shown address has no password or query', () => {
    expect(withoutSecrets('wss://me:pass@host/a@b?token=1')).toBe('wss://host/a@b');
  });
});

test('durations carry when they round, and times that are no dates stay seconds', () => {
  expect([0, 59.999, 3725.5].map(seconds => formatDuration(seconds))).toEqual([
    '0:00.00',
    '1:00.00',
    '1:02:05.50'
  ]);
  expect([12.5, 1700000000.1].map(formatTimestamp)).toEqual([
    '12.500 s',
    '2023-11-14 22:13:20.100 UTC'
  ]);
  expect([3, 1.23456, 0.00012345, false, Number.NaN].map(formatValue)).toEqual([
    '3',
    '1.23',
    '0.00012',
    'false',
    'NaN'
  ]);
});

test('a JSON pointer is unescaped, and __proto__ is a key like any other', () => {
  expect(JSON.stringify(toConfigUpdate('/a~1b/__proto__/~01', 2))).toBe(
    '{"a/b":{"__proto__":{"~1":2}}}'
  );
});

test('streams are grouped by segment, and none is lost', () => {
  const outline = nodes =>
    nodes.map(({label, stream, children}) =>
      children.length > 0 ? [label, stream, outline(children)] : `${label}=${stream}`
    );
  expect(outline(groupStreams(['/b/c/d', '/a', '/a/x10', '/a/x9', '/']))).toEqual([
    '/=/',
    ['a', '/a', ['x9=/a/x9', 'x10=/a/x10']],
    'b/c/d=/b/c/d'
  ]);
  expect(outline(groupStreams(['/a', 'a']))).toEqual([['a', '/a', ['a=a']]]);
});

test('a line is sorted, drops what is no number, and is read at its nearest sample', () => {
  const points = toPoints([3, 1, 2, 4, 5], [30, true, Number.NaN, 'text']);
  expect(points).toEqual({x: [1, 3], y: [1, 30]});
  expect([0, 1.9, 2.1, 9].map(at => readLine({...points, unit: 'm'}, at))).toEqual([
    '1 m',
    '1 m',
    '30 m',
    '30 m'
  ]);
});

describe('table rows', () => {
  const list = (nodes, options) =>
    listRows(nodes, {sort: null, filter: '', isOpen: () => true, ...options}).map(
      ({id, depth}) => `${id}@${depth}`
    );

  test('orphans and rings of parents are kept', () => {
    const nodes = [
      {id: 1, parent: 2},
      {id: 2, parent: '1'},
      {id: 3, parent: 99},
      {id: 4, parent: 4}
    ];
    expect(list(nodes)).toEqual(['2@0', '1@1', '3@0', '4@0']);
  });

  test('siblings sort as numbers, and stay under their parent', () => {
    const nodes = [
      ['a', '10'],
      ['b', '-9.5'],
      ['c', '1', 'a'],
      ['d', '2', 'a']
    ].map(([id, value, parent]) => ({id, parent, column_values: [value]}));
    expect(list(nodes, {sort: {column: 0, direction: -1}})).toEqual(['a@0', 'd@1', 'c@1', 'b@0']);
    expect(list(nodes, {isOpen: () => false, filter: '2'})).toEqual(['d@0']);
  });

  test('a very deep tree does not overflow the stack', () => {
    expect(list(Array.from({length: 20_000}, (_, id) => ({id, parent: id - 1}))).at(-1)).toBe(
      '19999@19999'
    );
  });
});

test('panels are added only for what the declared ones leave out, cameras first', () => {
  const children = [
    {type: 'metric', streams: {actual: '/a'}},
    {type: 'plot', independent_variable: '/x', regions: [{x: '/x', y_min: '/lo', yMax: '/hi'}]}
  ];
  const [signal, variable] = [{category: 'TIME_SERIES'}, {category: 'VARIABLE'}];
  const streams = {
    '/a': signal,
    '/b': signal,
    '/x': variable,
    '/lo': variable,
    '/hi': variable,
    '/eye': {primitive_type: 'IMAGE'}
  };
  const panels = readLayout({ui_config: {Mine: {type: 'panel', children}}}, streams);
  expect(
    panels.map(({name, widget}) => [
      name,
      ...widget.children.map(child => `${child.type} ${child.streams}`)
    ])
  ).toEqual([
    ['Cameras', 'VIDEO /eye'],
    ['Mine', 'METRIC /a', 'PLOT '],
    ['Signals', 'SIGNALS /b']
  ]);
});
