import {fileURLToPath} from 'node:url';
import {launchChromium} from '../support/chromium.js';
import {serveStatic} from '../support/static-server.js';

const DIST = fileURLToPath(new URL('../../modules/viewer/dist', import.meta.url));
/** Not the root, so that every test shows that the files work under a base path. */
const BASE = '/site/viewer/';
const PATIENCE_MS = 90_000;
const NOISE = /GPU stall|Failed to load resource|software WebGL|WebSocket connection|CONTEXT_LOST/;
/** What deck.gl's mesh layer makes luma.gl say of any I3S tile. */
const TILE_NOISE = /^luma\.gl: (glTF primitive is missing|layout for attribute|Binding sampler)/;

/**
 * The built viewer on loopback, and one browser, in which no host name resolves. A page error, a
 * warning, and a request or socket that leaves the page's origin unasked are all `problems`.
 */
async function startViewer(mounts = {}, intercept = undefined) {
  const server = await serveStatic({[BASE]: DIST, ...mounts}, intercept);
  const browser = await launchChromium([
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'
  ]);
  const problems = [];
  const url = server.url + BASE;

  return {
    server,
    url,
    /**
     * @param options `allow` lists other origins that the test asks for. Software rendering is slow,
     *   so `webgl: false` suits a test that is not about the scene.
     */
    async open(
      query = {},
      {viewport = {width: 1000, height: 600}, allow = [], webgl = true, ...options} = {}
    ) {
      const context = await browser.newContext({
        viewport,
        permissions: ['clipboard-read', 'clipboard-write'],
        ...options
      });
      context.setDefaultTimeout(PATIENCE_MS);
      const origins = [server.url, ...allow].map(address => new URL(address).origin);
      const check = address => {
        if (address.startsWith('data:') || origins.includes(new URL(address).origin)) return;
        problems.push(`a request left the origin: ${address}`);
      };
      context.on('request', request => check(request.url()));
      const page = await context.newPage();
      page.on('websocket', socket => check(socket.url()));
      page.on('pageerror', error => problems.push(error.stack ?? error.message));
      page.on('console', message => {
        if (
          ['error', 'warning'].includes(message.type()) &&
          ![NOISE, TILE_NOISE].some(noise => noise.test(message.text()))
        )
          problems.push(message.text());
      });
      if (!webgl) await page.addInitScript(removeWebGL);
      await page.goto(`${url}?${new URLSearchParams(query)}`);
      return page;
    },
    /** Closes the pages, and returns their problems. */
    async finish() {
      await Promise.all(browser.contexts().map(context => context.close()));
      return problems.splice(0);
    },
    close: () => Promise.all([browser.close(), server.close()])
  };
}

function removeWebGL() {
  const {getContext} = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
    return type.startsWith('webgl') ? null : getContext.call(this, type, ...rest);
  };
}

/** Waits until `read` gives what is expected, and if it never does, fails with what it gave last. */
export async function eventually(read, expected) {
  for (const deadline = Date.now() + PATIENCE_MS; ; ) {
    const value = await read();
    try {
      return expect(value).toEqual(expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await new Promise(resolve => setTimeout(resolve, 50));
  }
}

export const getStatus = page => page.getByLabel('Status').textContent();

export const getClock = page => page.getByRole('timer').textContent();

export const press = (page, name) => page.getByRole('button', {name, exact: true}).click();

/** Waits until the scene shows the frame at the playhead. */
export async function whenDrawn(page) {
  await page.getByRole('group', {name: 'Camera', exact: true}).waitFor();
  await page.locator('canvas[aria-busy=false]').waitFor();
}

/** How many of the scene's pixels are near a colour, and the page position and size of their box. */
export async function findColor(page, color, tolerance = 40) {
  await whenDrawn(page);
  return page.getByRole('img', {name: '3D scene'}).evaluate(
    (canvas, [wanted, most]) => {
      const {width, height} = canvas;
      const context = new OffscreenCanvas(width, height).getContext('2d');
      context.fillRect(0, 0, width, height);
      context.drawImage(canvas, 0, 0);
      const {data} = context.getImageData(0, 0, width, height);
      let [count, left, top, right, bottom] = [0, width, height, 0, 0];
      for (let i = 0; i < width * height; i++) {
        if (wanted.some((value, channel) => Math.abs(data[4 * i + channel] - value) > most))
          continue;
        const [x, y] = [i % width, Math.floor(i / width)];
        count++;
        [left, right, top, bottom] = [
          Math.min(left, x),
          Math.max(right, x),
          Math.min(top, y),
          Math.max(bottom, y)
        ];
      }
      const box = canvas.getBoundingClientRect();
      const [x, y] = [(left + right) / 2, (top + bottom) / 2];
      return {
        count,
        x: box.x + x,
        y: box.y + y,
        right: x - width / 2,
        up: height / 2 - y,
        width: right - left
      };
    },
    [color, tolerance]
  );
}

/** For a test file: starts the viewer once, and fails any test that leaves a problem. */
export function setUpViewer(getMounts = () => ({}), intercept = undefined) {
  const viewer = {};
  beforeAll(async () => Object.assign(viewer, await startViewer(await getMounts(), intercept)));
  afterEach(async () => expect(await viewer.finish()).toEqual([]));
  afterAll(() => viewer.close());
  return viewer;
}
