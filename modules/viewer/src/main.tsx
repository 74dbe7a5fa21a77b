import {render} from 'preact';
import {App} from './shell/app.js';
import {listenForShortcuts} from './state/shortcuts.js';
import {Viewer} from './state/viewer.js';

const viewer = new Viewer();
listenForShortcuts(viewer);
document.getElementById('boot')?.remove();
render(<App viewer={viewer} />, document.body);
