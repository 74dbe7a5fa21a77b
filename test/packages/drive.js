import {serveStatic} from '../support/static-server.js';
import {makeFolder, readExample} from './support.js';

/** Enough for a frame of JSON to pass the size at which the loader turns to a worker. */
const POINTS = 50_000;

/** What the example prints for this drive. */
export const EXPECTED_LINES = ['1 150000', '2 150000', '3 150000'];

/** Serves a simulated log, and gives the first example of docs/loading.md with that log's URL. */
export async function serveDrive() {
  const points = Array(POINTS * 3).fill(12.25);
  const metadata = {version: '2.0.0', streams: {'/lidar/points': {category: 'PRIMITIVE'}}};
  const files = {'1-frame.json': {type: 'xviz/metadata', data: metadata}};
  const timing = [1, 2, 3].map((timestamp, index) => {
    const updates = [{timestamp, primitives: {'/lidar/points': {points: [{points}]}}}];
    const name = `${index + 2}-frame`;
    files[`${name}.json`] = {
      type: 'xviz/state_update',
      data: {update_type: 'INCREMENTAL', updates}
    };
    return [timestamp, timestamp, index, name];
  });
  const folder = await makeFolder({...files, '0-frame.json': {timing}});
  const server = await serveStatic({'/drive/': folder}, (_request, response) => {
    response.setHeader('access-control-allow-origin', '*');
  });

  const example = await readExample('loading.md');
  expect(example).toContain('https://example.com/drive/');
  return {
    folder,
    example: example.replace('https://example.com', server.url),
    close: server.close
  };
}
