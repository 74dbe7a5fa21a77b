// BackdropLayer with the published I3SLoader, by pixels. Every layer here needs a token, and any
// request that leaves the test server fails the test.
import {execFileSync} from 'node:child_process';
import {fileURLToPath} from 'node:url';
import {writeFolder} from '../../modules/xviz/test/support/folders.js';
import {dataPath, describeWithData, hasData} from '../support/test-data.js';
import {
  makeDDS,
  makeKTX2,
  makePointTileset,
  makeTexturedLayer,
  readPackage,
  serveLayers
} from './i3s-service.js';
import {openSite} from './layers-support.js';

const CENTER = [-74, 40.7, 0];
/** The middle of One World Trade Center, which is tile 15 and 417 m high at its roof. */
const TOWER = {longitude: -74.01318, latitude: 40.713};
/** What deck.gl and luma.gl say of deck.gl's own tile sublayers. */
const REMARKS =
  /^(luma\.gl: (WebGL uniform|layout for|Binding sampler|glTF primitive)|deck: Attribute)/;
const here = path => fileURLToPath(new URL(path, import.meta.url));

let site;
let page;
beforeAll(async () => {
  const decoders = writeFolder({});
  execFileSync(process.execPath, [here('../../modules/layers/bin/copy-decoders.js'), decoders], {
    cwd: here('.')
  });
  const layers = {
    dds: makeTexturedLayer(CENTER, 'dds', makeDDS()),
    ktx2: makeTexturedLayer(CENTER, 'ktx2', await makeKTX2(decoders)),
    cloud: new Map([['', JSON.stringify({layerType: 'PointCloud'})]]),
    city: hasData ? readPackage(dataPath('i3s/DA12_subset.slpk')) : null
  };
  site = await openSite(
    'i3s-page.js',
    {'/decoders/': decoders, '/tiles/': writeFolder(makePointTileset())},
    serveLayers(layers, 'a b&c')
  );
  page = await site.newPage();
  await page.evaluate(() => createDeck({viewState: {longitude: 0, latitude: 0, zoom: 1}}));
});
beforeEach(async () => {
  await page.evaluate(() => draw({layers: [], views: new MapView()}).then(() => tiles.clear()));
  site.server.requests.length = 0;
});
afterEach(async () => {
  const problems = site.takeProblems().filter(problem => !REMARKS.test(problem));
  expect([...problems, ...(await page.evaluate(() => errors.splice(0)))]).toEqual([]);
});
afterAll(() => site.close());

const getPaths = () => [...new Set(site.server.requests.map(({url}) => url.split('?')[0]))];

test.each([
  ['dds', 'compressed-texture-worker.js'],
  ['ktx2', 'basis_encoder.wasm']
])(
  'a %s texture is drawn with no CDN, and the token, the query and the headers reach every request',
  async (name, decoder) => {
    const colors = await page.evaluate(
      async ([name, [longitude, latitude]]) => {
        const props = {
          data: `/${name}/SceneServer/layers/0?signed=1`,
          decoderUrl: '/decoders',
          loadOptions: {core: {fetch: {headers: {authorization: 'secret'}}}}
        };
        await drawTiles(
          {viewState: {longitude, latitude, zoom: 17}, layers: [backdrop(name, props)]},
          ['1']
        );
        return [getPixel(62, 100), getPixel(138, 100), getPixel(5, 100)].map(color =>
          color.map(part => Math.round(part / 255))
        );
      },
      [name, CENTER]
    );
    expect(colors).toEqual([
      [1, 0, 0],
      [0, 0, 1],
      [0, 0, 0]
    ]);
    expect(getPaths()).toContain(`/decoders/${decoder}`);
    const requests = site.server.requests.filter(({url}) => url.includes('SceneServer'));
    expect(
      requests.map(({url, headers}) => `${url.split('/layers/0')[1]} ${headers.authorization}`)
    ).toEqual(
      ['', '/nodepages/0', '/nodes/0/geometries/0', '/nodes/0/textures/0'].map(
        path => `${path}?signed=1&token=a+b%26c secret`
      )
    );
  }
);

test.each([
  ['dds', 'wrong', '/dds/SceneServer/layers/0: the server answered 499: Token Required'],
  ['nowhere', 'a b&c', '/nowhere/SceneServer/layers/0: the server answered 404'],
  [
    'cloud',
    'a b&c',
    '/cloud/SceneServer/layers/0: I3S layers of the type PointCloud cannot be drawn; use 3DObject or IntegratedMesh'
  ]
])(
  'the layer %s with the token "%s" tells onError why it cannot be opened',
  async (name, token, message) => {
    const open = ([name, token]) =>
      new Promise(resolve =>
        deck.setProps({
          layers: [backdrop(name, {token, onError: error => !resolve(error.message)})]
        })
      );
    expect(await page.evaluate(open, [name, token])).toBe(
      `loading the tiles of ${name}: ${site.server.url}${message}`
    );
  }
);

test('3D Tiles are drawn too, with the token', async () => {
  const [red, green] = await page.evaluate(async () => {
    const layer = new BackdropLayer({data: '/tiles/tileset.json', token: 'abc', pointSize: 9});
    await draw({viewState: {longitude: 0, latitude: 0, zoom: 17}, layers: [layer]});
    await until(() => layer.getSubLayers().length > 0);
    await draw();
    return getPixel(100, 100);
  });
  expect([red > 100, green < 50]).toEqual([true, true]);
  expect(site.server.requests.map(({url}) => url)).toEqual([
    '/tiles/tileset.json?token=abc',
    '/tiles/point.pnts?token=abc'
  ]);
});

describeWithData('Lower Manhattan', () => {
  test('Draco geometry comes with no CDN, and has the outline of the plain geometry', async () => {
    const drawCity = props =>
      page.evaluate(
        async ([tower, props]) => {
          tiles.clear();
          await drawTiles({viewState: {...tower, zoom: 15}, layers: [backdrop('city', props)]}, [
            '15'
          ]);
          return findPixels().count;
        },
        [TOWER, props]
      );
    const getKinds = () => [
      ...new Set(getPaths().flatMap(path => /geometries\/\d/.exec(path) ?? []))
    ];
    const plain = await drawCity({id: 'plain'});
    expect(getKinds()).toEqual(['geometries/0']);
    site.server.requests.length = 0;
    const draco = await drawCity({id: 'draco', decoderUrl: '/decoders/'});
    expect(getKinds()).toEqual(['geometries/1']);
    expect(getPaths()).toContain('/decoders/draco_decoder.wasm');
    expect(plain).toBeGreaterThan(2000);
    expect(draco / plain).toBeCloseTo(1, 1);
  });

  test('the simulated drive is in register with a tower, hidden by it and in front of it', async () => {
    const seen = await page.evaluate(async tower => {
      const city = backdrop('city');
      // From far above the vehicle, so that only what is straight over it hides it.
      const views = new MapView({fovy: 5});
      const count = async (east, altitude) => {
        const origin = {
          longitude: tower.longitude + east / 84290,
          latitude: tower.latitude,
          altitude
        };
        const data = new DemoSource({origin, lidarDensity: 0});
        const styles = {'*': {forced: {fill_color: 'red', stroked: false}}};
        const drive = new XVIZLayer({
          data,
          styles,
          streamFilter: ['/vehicle/body'],
          playerOptions: {bufferAhead: 0}
        });
        await drawTiles({views, viewState: {...origin, zoom: 17}, layers: [city, drive]}, ['15']);
        return findPixels((r, g) => r > 100 && g < 30).count > 15;
      };
      const seen = {
        inside: await count(0, 5),
        underRoof: await count(-15, 380),
        onRoof: await count(-15, 440),
        nearWall: await count(-30, 5),
        outside: await count(-41, 5)
      };
      return seen;
    }, TOWER);
    expect(seen).toEqual({
      inside: false,
      underRoof: false,
      onRoof: true,
      nearWall: false,
      outside: true
    });
  });

  test('tiles load as the camera follows the simulated drive', async () => {
    const result = await page.evaluate(async () => {
      const open = origin =>
        new XVIZPlayer(new DemoSource({origin, lidarDensity: 0}), {
          bufferAhead: 0,
          bufferBehind: 0
        });
      const finish = async player => {
        player.seek((await player.whenLoaded()).timeRange.end);
        return getFollowViewState((await player.whenLoaded()).frame);
      };
      // The drive is placed so that it ends in the low building that is tile 21.
      const goal = {longitude: -74.01128, latitude: 40.71221};
      const trial = open(goal);
      const {longitude, latitude} = await finish(trial);
      const data = open({
        longitude: 2 * goal.longitude - longitude,
        latitude: 2 * goal.latitude - latitude
      });

      const follow = frame =>
        deck.setProps({viewState: {zoom: 17.5, ...getFollowViewState(frame)}});
      follow((await data.whenLoaded()).frame);
      const drive = new XVIZLayer({data, onFrame: follow, streamFilter: ['/vehicle/body']});
      await draw({layers: [backdrop('city'), drive]});
      await until(() => tiles.size > 0);
      await draw();
      const loadedAtStart = tiles.has('21');
      await finish(data);
      await drawTiles({}, ['21']);
      await Promise.all([trial.close(), data.close()]);
      return {loadedAtStart, buildingPixels: findPixels((r, g) => r > 50 && r === g).count};
    });
    expect(result.loadedAtStart).toBe(false);
    expect(result.buildingPixels).toBeGreaterThan(2000);
  });
});
