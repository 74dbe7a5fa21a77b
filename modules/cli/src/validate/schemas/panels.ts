import * as v from 'valibot';
import {
  byType,
  closed,
  flag,
  listOf,
  oneOf,
  open,
  type Schema,
  someOf,
  text,
  where
} from './basics.js';

type Fields = Record<string, Schema>;

const component = (type: string, required: Fields, optional: Fields = {}): Schema =>
  closed({type: oneOf(type), ...required}, {description: text, ...optional});

const table = (type: string): Schema =>
  component(type, {title: text, stream: text}, {displayObjectId: flag});

const plot = where(
  component(
    'PLOT',
    {title: text},
    {
      independentVariable: text,
      dependentVariables: someOf(text),
      regions: someOf(closed({x: text, yMin: text, yMax: text}))
    }
  ),
  ({regions, independentVariable, dependentVariables}) =>
    !regions &&
    (independentVariable === undefined || !dependentVariables) &&
    'a plot needs regions, or both independentVariable and dependentVariables'
);

export const COMPONENTS = {
  METRIC: component('METRIC', {title: text, streams: someOf(text)}),
  PLOT: plot,
  SELECT: component('SELECT', {title: text, stream: text, onchange: closed({target: text})}),
  TABLE: table('TABLE'),
  TREETABLE: table('TREETABLE'),
  VIDEO: component('VIDEO', {cameras: someOf(text)}, {title: text})
};

const group = (type: string): Schema =>
  closed(
    {name: text, children: listOf(v.lazy(() => child))},
    {
      type: oneOf(type),
      layout: oneOf('VERTICAL HORIZONTAL'),
      interactions: listOf(oneOf('REORDERABLE DRAG_OUT'))
    }
  );

const CHILDREN = {...COMPONENTS, CONTAINER: group('CONTAINER')};
const child: Schema = byType(CHILDREN, open({type: oneOf(Object.keys(CHILDREN).join(' '))}));

export const panel = group('PANEL');
