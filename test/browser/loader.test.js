import {fileURLToPath} from 'node:url';
import {logFiles, writeFolder} from '../../modules/xviz/test/support/folders.js';
import {bundleForBrowser, launchChromium} from '../support/chromium.js';
import {serveStatic} from '../support/static-server.js';
import {dataPath, describeWithData} from '../support/test-data.js';

const here = path => fileURLToPath(new URL(path, import.meta.url));
const SMALL_LOG = {times: [0, 1, 2, 3, 4, 5], codes: [], vertices: 6};

let browser;
let server;
let page;
let workers;

beforeAll(async () => {
  const site = writeFolder({'page.js': await bundleForBrowser(here('loader-page.js'))});
  const mounts = {
    '/': site,
    '/log/': writeFolder(logFiles(6)),
    '/real/': dataPath('xviz'),
    '/dist/': here('../../modules/xviz/dist')
  };
  server = await serveStatic(mounts, (request, response) => {
    const {pathname, searchParams} = new URL(request.url, server.url);
    if (pathname === '/cut.xviz') {
      const frame = logFiles(1)['2-frame.glb'];
      response.write(Buffer.concat([frame, frame.subarray(0, 50)]), () =>
        setTimeout(() => response.destroy(), 300)
      );
      return true;
    }
    if (pathname !== '/') return false;
    response.writeHead(200, {
      'content-type': 'text/html',
      'content-security-policy': searchParams.get('csp')
    });
    return response.end('<script type="module" src="/page.js"></script>');
  });
  browser = await launchChromium();
});
afterEach(() => page.close());
afterAll(() => Promise.all([browser.close(), server.close()]));

/** The policy allows nothing from another origin, so a CDN would fail every test. */
async function open(workerSource = 'blob:') {
  page = await browser.newPage();
  workers = [];
  page.on('worker', worker => workers.push(worker.url()));
  await page.goto(`${server.url}/?csp=default-src 'self'; worker-src ${workerSource}`);
}

describeWithData('real logs', () => {
  test.each([
    ['kitti-0005', 8, 0, 900_000],
    ['kitti-0005-legacy', 3, 151, 300_000],
    ['nuscenes', 20, 0, 60_000],
    ['python-circle', 51, 0, 1000]
  ])(
    '%s streams, alike on the main thread and in workers',
    async (log, frames, missing, vertices) => {
      await open();
      const read = loader =>
        page.evaluate(
          ([url, name]) => digest(loadInBatches(url, globalThis[name])),
          [`/real/${log}/0-frame.json`, loader]
        );
      const result = await read('XVIZLoader');
      expect([result.times.length, result.codes.length, workers.length]).toEqual([
        frames,
        missing,
        0
      ]);
      expect(result.vertices).toBeGreaterThan(vertices);
      expect(await read('XVIZWorkerLoader')).toEqual(result);
      expect(workers).not.toEqual([]);
    }
  );
});

test('workers come from a Blob, and serve batches and parse alike', async () => {
  await open();
  const [batches, whole] = await page.evaluate(async () => {
    const options = {core: {maxConcurrency: 1}};
    return [
      await digest(loadInBatches('/log/0-frame.json', XVIZWorkerLoader, options)),
      (await load('/log/0-frame.json', XVIZWorkerLoader, options)).timeslices.length
    ];
  });
  expect([batches, whole]).toEqual([SMALL_LOG, 6]);
  expect(workers).toEqual([expect.stringMatching(/^blob:/)]);
});

test('where the page forbids workers, the main thread decodes', async () => {
  await open("'none'");
  expect(
    await page.evaluate(() => digest(loadInBatches('/log/0-frame.json', XVIZWorkerLoader)))
  ).toEqual(SMALL_LOG);
});

test("workerUrl runs the page's own copy under worker-src 'self'", async () => {
  await open("'self'");
  const workerUrl = `${server.url}/dist/xviz-worker.js`;
  const options = {core: {maxConcurrency: 1}, xviz: {workerUrl}};
  const result = await page.evaluate(
    given => digest(loadInBatches('/log/0-frame.json', XVIZWorkerLoader, given)),
    options
  );
  expect([result, workers]).toEqual([SMALL_LOG, [workerUrl]]);
});

test('a FileList is a source, and one File loads', async () => {
  await open();
  const results = await page.evaluate(async () => {
    const drop = new DataTransfer();
    drop.items.add(new File(['hello'], 'notes.txt'));
    for (const number of [3, 2, 1, 4, 5, 6, 7]) {
      const name = `${number}-frame.glb`;
      drop.items.add(new File([await (await fetch(`/log/${name}`)).blob()], name));
    }
    return [
      await digest(parseInBatches(new XVIZFileSource(drop.files), XVIZLoader)),
      (await load(drop.files[1], XVIZLoader)).timeslices[0].timestamp
    ];
  });
  expect(results).toEqual([SMALL_LOG, 1]);
});

test('a connection cut in mid-message rejects, after the whole messages', async () => {
  await open();
  const seen = await page.evaluate(async () => {
    const events = [];
    try {
      for await (const batch of await loadInBatches('/cut.xviz', XVIZLoader))
        events.push(batch.length);
    } catch (error) {
      events.push(error.code);
    }
    return events;
  });
  expect(seen).toEqual([1, 'truncated']);
});
