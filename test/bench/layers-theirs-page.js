import {createElement} from 'react';
import {render} from 'react-dom';
import {LogViewer, VIEW_MODE, XVIZFileLoader} from 'streetscape.gl';
import {drive} from './layers-driver.js';

drive(({folder, worker, times}) => {
  const log = new XVIZFileLoader({
    timingsFilePath: `${folder}/0-frame.json`,
    getFilePath: index => `${folder}/${index + 1}-frame.glb`,
    worker,
    maxConcurrency: 4
  });
  // It would skip the first 0.4 s, and so have to wait for the fifth frame.
  log._getLogStartTime = metadata => metadata?.start_time;
  log.connect();
  const viewer = createElement(LogViewer, {log, showMap: false, viewMode: VIEW_MODE.PERSPECTIVE});
  render(viewer, document.getElementById('app'));
  return {seek: time => log.seek(time), isLoaded: () => log.streamBuffer.size >= times.length};
});
