import {fileURLToPath} from 'node:url';
import {bundleForBrowser, launchChromium} from '../support/chromium.js';
import {serveStatic} from '../support/static-server.js';

const HTML =
  '<body style="margin: 0; background: #000"><script type="module" src="/page.js"></script>';

/**
 * A server and a browser for one test file. No host name resolves in that browser, so neither a page
 * nor its workers can reach a CDN, and a request that leaves the server's origin is a problem.
 */
export async function openSite(script, mounts = {}, intercept = () => false) {
  const code = await bundleForBrowser(fileURLToPath(new URL(script, import.meta.url)), {
    logLevel: 'error'
  });
  const server = await serveStatic(mounts, (request, response) => {
    if (request.url === '/')
      return response.writeHead(200, {'content-type': 'text/html'}).end(HTML);
    if (request.url === '/page.js')
      return response.writeHead(200, {'content-type': 'text/javascript'}).end(code);
    return intercept(request, response);
  });
  const browser = await launchChromium([
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'
  ]);
  const problems = [];

  return {
    server,
    /** Errors, warnings and stray requests since the last call. */
    takeProblems: () => problems.splice(0),
    async newPage() {
      const page = await browser.newPage();
      const isForeign = url => url.protocol.startsWith('http') && url.origin !== server.url;
      await page.context().route(isForeign, route => {
        problems.push(`a request left the origin: ${route.request().url()}`);
        return route.abort();
      });
      page.on('pageerror', error => problems.push(error.message));
      page.on('console', message => {
        const isNoise = /GPU stall|Failed to load resource|software WebGL/.test(message.text());
        if (['error', 'warning'].includes(message.type()) && !isNoise)
          problems.push(message.text());
      });
      await page.goto(server.url);
      return page;
    },
    close: () => Promise.all([browser.close(), server.close()])
  };
}
