// XVIZLayer on whole logs: how it opens them, and how the real ones look.
import {join} from 'node:path';
import {XVIZMCAPWriter} from '@xviz-loaders/mcap';
import {XVIZServer} from '@xviz-loaders/server';
import {XVIZFileSource} from '@xviz-loaders/xviz';
import {writeFolder} from '../../modules/xviz/test/support/folders.js';
import {dataPath, describeWithData} from '../support/test-data.js';
import {openSite} from './layers-support.js';

const METADATA = {
  version: '2.0.0',
  streams: {'/a': {stream_style: {fill_color: 'red'}}},
  log_info: {start_time: 0, end_time: 3}
};
/** A circle that moves a metre east each second. */
const MESSAGES = [
  {type: 'xviz/metadata', data: METADATA},
  ...[0, 1, 2, 3].map(time => ({
    type: 'xviz/state_update',
    data: {
      update_type: 'INCREMENTAL',
      updates: [{timestamp: time, primitives: {'/a': {circles: [{center: [time, 0, 0]}]}}}]
    }
  }))
];

let site;
let page;
beforeAll(async () => {
  const folder = writeFolder({
    '0-frame.json': JSON.stringify({
      timing: [0, 1, 2, 3].map(time => [time, time, time, `${time + 2}-frame`])
    }),
    ...Object.fromEntries(
      MESSAGES.map((message, i) => [`${i + 1}-frame.json`, JSON.stringify(message)])
    )
  });
  const writer = new XVIZMCAPWriter(join(folder, 'log.mcap'));
  for (const message of MESSAGES) await writer.write(message);
  await writer.close();
  site = await openSite('layers-page.js', {'/log/': folder, '/data/': dataPath()});
  page = await site.newPage();
  await page.evaluate(async () => {
    await createDeck(fromAbove());
    globalThis.play = async props => {
      const layer = new XVIZLayer(props);
      await draw({layers: [layer]});
      const {middle} = findPixels((r, g) => r > 200 && g < 50);
      return Object.assign(layer, {east: middle && Math.round((middle[0] - 100) / 10)});
    };
  });
});
afterEach(async () =>
  expect([...site.takeProblems(), ...(await page.evaluate(() => errors.splice(0)))]).toEqual([])
);
afterAll(() => site.close());

describe('data', () => {
  test('a URL is opened once, with its load options, and currentTime moves through it', async () => {
    const result = await page.evaluate(async () => {
      const heard = [];
      const places = [];
      for (const currentTime of [2, 0, 3]) {
        const loadOptions = {core: {fetch: {headers: {authorization: 'secret'}}}};
        const onMetadataLoad = (metadata, player) =>
          heard.push([metadata.version, player instanceof XVIZPlayer]);
        places.push(
          (await play({data: '/log/0-frame.json', currentTime, loadOptions, onMetadataLoad})).east
        );
      }
      return {heard, places};
    });
    expect(result).toEqual({heard: [['2.0.0', true]], places: [2, 0, 3]});
    const requests = site.server.requests.filter(({url}) => url.startsWith('/log/'));
    expect([...new Set(requests.map(({headers}) => headers.authorization))]).toEqual(['secret']);
  });

  test('an MCAP file opens through playerOptions', async () => {
    const open = async () =>
      (await play({data: '/log/log.mcap', currentTime: 1, playerOptions: {sources: [MCAPSource]}}))
        .east;
    expect(await page.evaluate(open)).toBe(1);
  });

  test('a ws URL opens', async () => {
    const server = new XVIZServer({port: 0, host: '127.0.0.1'});
    server.serve(new XVIZFileSource(`${site.server.url}/log/0-frame.json`));
    const {url} = await server.listen();
    try {
      expect(
        await page.evaluate(async data => (await play({data, currentTime: 2})).east, url)
      ).toBe(2);
      await page.evaluate(() => draw({layers: []}));
    } finally {
      await server.close();
    }
  });

  test("it closes the players that it made, and follows but never closes the user's", async () => {
    const result = await page.evaluate(async () => {
      const {player: replaced} = await play({data: '/log/0-frame.json'});
      const mine = new XVIZPlayer('/log/0-frame.json');
      await mine.whenLoaded();
      const versions = [];
      await play({data: mine, onMetadataLoad: ({version}) => versions.push(version)});
      mine.seek(3);
      await draw();
      const followed = findPixels().middle[0];
      const {player: removed} = await play({data: '/log/'});
      await draw({layers: []});
      return {
        followed: Math.round(followed),
        versions,
        left: findPixels().count,
        statuses: [replaced, mine, removed].map(player => player.getState().status)
      };
    });
    expect(result).toEqual({
      followed: 130,
      versions: ['2.0.0'],
      left: 0,
      statuses: ['closed', 'ready', 'closed']
    });
  });

  test("a source is played, not drained, and stays the user's", async () => {
    const result = await page.evaluate(async () => {
      const source = new DemoSource({lidarDensity: 0});
      let closes = 0;
      source.close = async () => closes++;
      await play({
        data: source,
        streamFilter: ['/vehicle/body'],
        playerOptions: {bufferAhead: 0.1}
      });
      const isDrawn = findPixels().count > 300;
      await draw({layers: []});
      return {isDrawn, closes};
    });
    expect(result).toEqual({isDrawn: true, closes: 0});
  });

  test('there is a render when loading ends, even if it brings no new frame', async () => {
    const loaded = await page.evaluate(async () => {
      const player = new XVIZPlayer('/log/0-frame.json');
      await player.whenLoaded();
      // A player that stands still, and is busy until it is told not to be.
      let state = {...player.getState(), progress: {}};
      await player.close();
      let notify;
      player.getState = () => state;
      player.subscribe = listener => {
        notify = listener;
        return () => {};
      };
      const layer = new XVIZLayer({data: player});
      const seen = [];
      deck.setProps({layers: [layer], onAfterRender: () => seen.push(layer.isLoaded)});
      await until(() => seen.length > 0 && !deck.layerManager.needsUpdate() && !deck.needsRedraw());
      state = {...state, progress: null};
      notify();
      await until(() => seen.at(-1));
      deck.setProps({layers: [], onAfterRender: () => {}});
      return [seen[0], seen.at(-1)];
    });
    expect(loaded).toEqual([false, true]);
  });

  test('a log that is not there is reported to onError, once', async () => {
    const codes = await page.evaluate(async () => {
      const codes = [];
      const onError = ({code}) => codes.push(code) > 0;
      for (const currentTime of [0, 1])
        await play({data: '/nowhere/0-frame.json', currentTime, onError});
      return codes;
    });
    expect(codes).toEqual(['not-found']);
  });
});

describeWithData('real logs', () => {
  // The pictures were drawn on a 2D canvas, with y down. Text depends on the machine's fonts.
  test.each([
    ['circle', 0.02],
    ['point', 0.02],
    ['polygon', 0.02],
    ['polyline', 0.02],
    ['stadium', 0.02],
    ['text', 0.1]
  ])('the %s scene looks like its picture', async (kind, mostWrong) => {
    const {ink, wrong} = await page.evaluate(async folder => {
      const get = async name => new File([await (await fetch(folder + name)).blob()], name);
      await createDeck({
        views: new OrthographicView({near: -1000}),
        viewState: fromAbove().viewState,
        background: '#ccc'
      });
      await draw({
        layers: [
          new XVIZLayer({
            data: [await get('1-frame.json'), await get('2-frame.json')],
            currentTime: 1000.1
          })
        ]
      });
      const context = new OffscreenCanvas(200, 200).getContext('2d');
      context.drawImage(await createImageBitmap(await get('output.png')), 0, 0);
      const [ours, theirs] = [getPixels().data, context.getImageData(0, 0, 200, 200).data];
      // The mean of 3 by 3 pixels, since no two renderers smooth an edge alike.
      const blur = (data, at) =>
        [-804, -800, -796, -4, 0, 4, 796, 800, 804].reduce(
          (sum, step) => sum + data[at + step],
          0
        ) / 9;
      const counts = {ink: 0, wrong: 0};
      for (let at = 804; at < ours.length - 804; at += 4) {
        const pairs = [0, 1, 2].map(channel => [
          blur(ours, at + channel),
          blur(theirs, at + channel)
        ]);
        if (pairs.flat().some(value => Math.abs(value - 204) > 5)) counts.ink++;
        if (pairs.some(([a, b]) => Math.abs(a - b) > 25)) counts.wrong++;
      }
      return counts;
    }, `/data/spec/rendering/${kind}/style/`);
    expect(ink).toBeGreaterThan(400);
    expect(wrong / ink).toBeLessThan(mostWrong);
  });

  test('on kitti-0005, each box stands on lidar points that rise from the road', async () => {
    const boxes = await page.evaluate(async () => {
      const data = new XVIZPlayer('/data/xviz/kitti-0005/0-frame.json', {bufferAhead: 0});
      const {frame} = await data.whenLoaded();
      await createDeck({
        size: [300, 300],
        viewState: {...getFollowViewState(frame, {offset: [11, 0, 0]}), zoom: 19.2}
      });
      const styles = {
        '/lidar/points': {forced: {point_color_mode: 'ELEVATION', point_color_domain: [0.5, 0.6]}},
        '/tracklets/objects': {forced: {fill_color: 'black', stroked: false}}
      };
      await draw({layers: [new XVIZLayer({data, styles, streamFilter: ['/lidar/points']})]});
      const lidar = getPixels().data;

      const found = [];
      for (const id of frame.streams['/tracklets/objects'].polygons.ids) {
        const own = {'/tracklets/objects': {stream_style: {stroked: false}}};
        const objectStyles = {[id]: {fill_color: '#f0f'}};
        await draw({
          layers: [
            new XVIZLayer({data, styles: own, objectStyles, streamFilter: ['/tracklets/objects']})
          ]
        });
        const box = getPixels().data;
        const countRaised = shift =>
          box.filter(
            (_, at) =>
              at % 4 === 0 &&
              box[at] > 150 &&
              box[at + 1] < 30 &&
              lidar[at + 4 * shift] > 200 &&
              lidar[at + 4 * shift + 1] < 60
          ).length;
        found.push({inside: countRaised(0), behind: countRaised(-300 * 24)});
      }
      await data.close();
      return found;
    });
    expect(boxes).toHaveLength(3);
    for (const {inside, behind} of boxes) expect(inside).toBeGreaterThan(15 + 2 * behind);
  });

  test.each(['kitti-0005-legacy', 'nuscenes', 'python-circle'])(
    '%s is drawn around its vehicle',
    async log => {
      const count = await page.evaluate(async data => {
        const camera = {longitude: 0, latitude: 0, zoom: 18, pitch: 45};
        await createDeck({viewState: camera});
        const onFrame = frame =>
          deck.setProps({viewState: {...camera, ...getFollowViewState(frame)}});
        await draw({layers: [new XVIZLayer({data, onFrame, playerOptions: {bufferAhead: 0}})]});
        return findPixels((r, g, b) => r + g + b > 60).count;
      }, `/data/xviz/${log}/0-frame.json`);
      expect(count).toBeGreaterThan(2000);
    }
  );
});
