// An app made of streetscape.gl's own components, which takes its loaders or ours.
import {XVIZObject} from '@xviz/parser';
import * as ours from '@xviz-loaders/player';
import {createElement as h} from 'react';
import {render} from 'react-dom';
import * as theirs from 'streetscape.gl';

const {LogViewer, PlaybackControl, StreamSettingsPanel, XVIZPanel, VIEW_MODE} = theirs;

const box = (id, style, ...children) =>
  h('div', {id, style: {position: 'absolute', overflow: 'hidden', ...style}}, ...children);

function App({log, panels, xvizStyles, run}) {
  const viewer = h(LogViewer, {
    log,
    showMap: false,
    viewMode: VIEW_MODE.TOP_DOWN,
    xvizStyles,
    onDeckLoad: deck => Object.assign(window, {deck})
  });
  const column = (child, index) =>
    box(child.props.name ?? 'settings', {left: 640 + 240 * index, width: 240, height: 560}, child);
  const columns = [...panels.map(name => h(XVIZPanel, {log, name})), h(StreamSettingsPanel, {log})];
  return h(
    'div',
    null,
    box('scene', {width: 640, height: 480, background: '#ddd'}, viewer),
    h(
      'div',
      {key: run},
      box(
        'playback',
        {top: 480, width: 640},
        h(PlaybackControl, {log, width: 640, maxLookAhead: 3})
      ),
      ...columns.map(column)
    )
  );
}

let runs = 0;

/** The scene stays, and is given the new loader. The other components are made anew. */
window.start = ({maker, loader, options, panels = [], xvizStyles = {}}) => {
  window.log?.close();
  const files = options.folder && {
    timingsFilePath: `${options.folder}/0-frame.json`,
    getFilePath: index => `${options.folder}/${index + 1}-frame.glb`
  };
  const Loader = {ours, theirs}[maker][loader];
  const log = new Loader({...options, ...files, ...(maker === 'ours' && {XVIZObject})});
  const events = [];
  for (const type of ['ready', 'update', 'finish', 'done', 'error']) {
    log.on(type, (name, value) =>
      events.push(name === 'error' ? `error: ${value?.message}` : name)
    );
  }
  Object.assign(window, {log, events});
  render(h(App, {log, panels, xvizStyles, run: ++runs}), document.getElementById('app'));
  log.connect();
};
