import type {PrimitiveKind} from '@xviz-loaders/xviz';
import type {JSX} from 'preact';
import {formatValue} from '../format.js';
import {type Fact, Facts} from '../shell/facts.js';
import {IconButton} from '../shell/icon.js';
import type {Selection, Session} from '../state/session.js';
import type {SceneState} from './scene-state.js';

/** What is under the pointer. */
export function Tooltip({scene}: {scene: SceneState}): JSX.Element | null {
  if (!scene.hover.value) return null;
  const {primitive, x, y} = scene.hover.value;
  const title = [primitive.id, ...primitive.classes].filter(Boolean).join(' · ');
  return (
    <div class="tooltip-track" style={{top: y}}>
      <span style={{flexBasis: x}} />
      <div class="tooltip floating" role="tooltip">
        {title && <strong>{title}</strong>}
        <span>
          {primitive.stream}
          {primitive.isFuture && ' (predicted)'}
        </span>
      </div>
    </div>
  );
}

/** The selected object, as it is in the current frame. */
export function Inspector({session}: {session: Session}): JSX.Element | null {
  const selection = session.selection.value;
  if (!selection) return null;
  const {id, stream} = selection;
  const facts = id === null ? describePrimitive(selection) : describeObject(id, session);
  const clear = (): void => {
    session.selection.value = null;
  };
  return (
    <section class="inspector floating" aria-label="Selection">
      <header>
        <h2>{id ?? stream}</h2>
        <IconButton icon="close" label="Clear the selection" shortcut="Esc" onClick={clear} />
      </header>
      {facts ? <Facts facts={facts} /> : <p class="hint">Not in this frame.</p>}
    </section>
  );
}

function describePrimitive({kind, index, classes = [], vertex}: Selection): Fact[] {
  const facts: Fact[] = [['Primitive', `${kind?.slice(0, -1)} ${index}`]];
  if (vertex !== undefined) facts.push(['Point', String(vertex)]);
  if (classes.length > 0) facts.push(['Classes', classes.join(', ')]);
  return facts;
}

function describeObject(id: string, {state}: Session): Fact[] | null {
  const frame = state.frame.value;
  const object = frame?.objects[id];
  if (!object) return null;
  const classes = object.parts.flatMap(
    ({stream, kind, index}) => frame.streams[stream][kind as PrimitiveKind]?.classes?.[index] ?? []
  );
  const isInDegrees = state.streams.value[object.streamNames[0]]?.coordinate === 'GEOGRAPHIC';
  const facts: Fact[] = [
    ['Classes', [...new Set(classes)].join(', ')],
    [
      'Position',
      object.position
        ?.map((value, axis) => value.toFixed(isInDegrees && axis < 2 ? 7 : 2))
        .join(', ') ?? ''
    ],
    ...Object.entries(object.getAttributes()).map(
      ([name, value]): Fact => [name, formatValue(value)]
    ),
    ['Streams', object.streamNames.join('\n')]
  ];
  return facts.filter(([, value]) => value !== '');
}
