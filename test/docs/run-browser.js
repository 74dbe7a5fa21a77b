import {writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {bundleForBrowser, launchChromium} from '../support/chromium.js';

const NOISE = /GPU stall|software WebGL/;
/** deck.gl's mesh layer gives luma.gl more for an I3S tile than its shader takes. */
const I3S_NOISE = /^luma\.gl: .*\b(normals|uvRegions|sampler)\b/;

/**
 * Imports the example, and waits until its XVIZLayer has drawn: that of the `deck` that it exports,
 * or the `layer` that it exports, in a Deck of ours. Any other example only has to reach its end.
 */
const PAGE = `
  import {Deck} from '@deck.gl/core';
  import * as example from './example.ts';

  const initialViewState = {longitude: 0, latitude: 0, zoom: 1};
  const deck = example.deck ?? (example.layer && new Deck({initialViewState, layers: [example.layer]}));
  const hasDrawn = layer => layer.isLoaded && layer.getSubLayers().length > 0;
  while (deck && !deck.props.layers.every(hasDrawn)) await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  deck?.finalize();
  document.title = 'done';
`;

/** Null where there is no Chromium. No host name resolves in it. */
export async function openBrowser() {
  try {
    return await launchChromium(['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1']);
  } catch (error) {
    if (error.message.startsWith('No Chromium found')) return null;
    throw error;
  }
}

/** Resolves to the page's errors and warnings, and its requests to hosts that are not ours. */
export async function runInBrowser(code, browser, world) {
  const folder = world.makeFolder();
  writeFileSync(join(folder, 'example.ts'), world.localize(code));
  writeFileSync(join(folder, 'page.js'), PAGE);
  // A missing export is no mistake: the page asks for both.
  const script = await bundleForBrowser(join(folder, 'page.js'), {logLevel: 'error'});

  const problems = [];
  const page = await browser.newPage({viewport: {width: 200, height: 150}});
  const failed = new Promise(resolve => {
    const fail = problem => resolve(problems.push(problem));
    page.on('pageerror', error => fail(error.message));
    page.on('console', message => {
      const isBad = ['error', 'warning'].includes(message.type()) && !NOISE.test(message.text());
      const isKnown = code.includes('I3SLoader') && I3S_NOISE.test(message.text());
      if (isBad && !isKnown) fail(`${message.text()} ${message.location().url}`);
    });
  });
  try {
    const isForeign = url => url.protocol !== 'blob:' && !world.hosts.includes(url.host);
    await page.context().route(isForeign, route => route.abort());
    await page.routeWebSocket(isForeign, socket => problems.push(`refused: ${socket.url()}`));
    await page.route('**/example.js', route =>
      route.fulfill({contentType: 'text/javascript', body: script})
    );
    await page.route('**/example.html', route =>
      route.fulfill({
        contentType: 'text/html',
        body: '<link rel="icon" href="data:,"><script type="module" src="example.js"></script>'
      })
    );
    await page.goto(`${world.http.url}/example.html`, {waitUntil: 'commit'});
    await Promise.race([
      failed,
      page.waitForFunction('document.title === "done"', null, {timeout: 100_000})
    ]);
    return [...problems];
  } finally {
    await page.close();
  }
}
