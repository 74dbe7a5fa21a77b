import {createTileFetch} from '../src/tiles/tile-fetch.js';

beforeAll(() => {
  globalThis.document = {baseURI: 'https://app.test/'};
});

test("the token goes once to the layer's server, and to no other", async () => {
  const urls = [];
  const fetchTile = createTileFetch('/tileset.json?key=1', 'secret', async url => {
    urls.push(url);
    return new Response('');
  });
  for (const url of ['/a.glb', '/b.glb?token=own', 'https://other.test/c.glb'])
    await fetchTile(url);
  expect(urls).toEqual([
    'https://app.test/a.glb?key=1&token=secret',
    'https://app.test/b.glb?token=own&key=1',
    'https://other.test/c.glb'
  ]);
});
