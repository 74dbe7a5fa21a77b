/** An index does not give its frames' extension, so the loader tries this before `.json`. */
const PROBE = /\/drive\/\d+-frame\.glb$/;

/**
 * Opens a page, and waits until its console has `count` lines or something goes wrong.
 * Every warning, error and request to another host is one of the `problems`.
 */
export async function watchPage(browser, url, count) {
  const page = await browser.newPage();
  const [lines, problems] = [[], []];
  try {
    await page.addInitScript(countWorkerReplies);
    await page.route('**/favicon.ico', route => route.fulfill({status: 204}));
    const done = new Promise(resolve => {
      const fail = problem => resolve(problems.push(problem));
      page.route(
        ({hostname}) => hostname !== '127.0.0.1',
        route => route.abort().then(() => fail(`a request for ${route.request().url()}`))
      );
      page.on('pageerror', error => fail(error.message));
      page.on('console', message => {
        if (PROBE.test(message.location().url) && message.text().includes('404')) return;
        if (['warning', 'error'].includes(message.type())) fail(message.text());
        if (message.type() === 'log' && lines.push(message.text()) === count) resolve();
      });
    });
    await page.goto(url);
    await done;
    return {lines, problems, workerReplies: await page.evaluate(() => globalThis.workerReplies)};
  } finally {
    await page.close();
  }
}

/** The loader falls back to the main thread, so the right result does not prove a worker. */
function countWorkerReplies() {
  globalThis.workerReplies = 0;
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', () => globalThis.workerReplies++);
    }
  };
}
