// Every block in the README, docs/ and the packages' READMEs is compiled and run, against the built
// packages. docs/plan.js says how to mark one, and docs/world.js what its URLs and paths may be.
import {compile} from './docs/compile.js';
import {findBlocks, findDeadLinks, getProse, readPages} from './docs/markdown.js';
import {plan} from './docs/plan.js';
import {openBrowser, runInBrowser} from './docs/run-browser.js';
import {findUnprinted, startScript, visitServer} from './docs/run-node.js';
import {checkLine, getLines, listFlags, runShell} from './docs/run-shell.js';
import {localize, openWorld} from './docs/world.js';
import {serveStatic} from './support/static-server.js';

const pages = readPages();
const blocks = pages.flatMap(findBlocks).map(plan);
const scripts = blocks.filter(({isScript}) => isScript);
const toCase = block => [block.place, block];
const cases = way => blocks.filter(block => block.way === way).map(toCase);
const makeBlock = (code, language = 'ts', mark = '') => ({place: 'a.md:1', language, mark, code});
const MISTYPED = makeBlock(`import {XVIZFileSource} from '@xviz-loaders/xviz';
console.log((await new XVIZFileSource('drive').getTimeRange()).start);`);

const browser = await openBrowser();
const testInBrowser = browser ? test : test.skip;
let world;
let compiled;
beforeAll(async () => {
  world = await openWorld();
  compiled = compile([...scripts, MISTYPED], world);
});
afterAll(async () => {
  await Promise.allSettled([compiled, browser?.close()]);
  await world?.close();
});

describe('examples', () => {
  test.each(cases('node'))('%s runs, and prints what it says', async (_, {code}) => {
    const {status, stdout, stderr} = await startScript(world.localize(code), world).done;
    expect({status, stderr}).toEqual({status: 0, stderr: ''});
    expect(findUnprinted(code, stdout)).toEqual([]);
    // A misspelt stream, or a loop that never runs, is no error in itself.
    const lastLine = stdout.trim().split('\n').at(-1);
    if (code.includes('console.log')) expect(lastLine).not.toMatch(/^$|undefined|NaN/);
  });

  test.each(cases('server'))('%s serves a client', async (_, block) => {
    expect(await visitServer(block, world)).toMatchObject({
      metadata: {version: '2.0.0'},
      status: 'SIGINT',
      stderr: ''
    });
  });

  test.each(cases('sh'))('%s runs in a shell', async (_, {code}) => {
    expect(await runShell(code, world)).toEqual([]);
  });

  testInBrowser.each(cases('browser'))('%s runs in Chromium', async (_, {code}) => {
    if (/new (Deck|XVIZLayer)\(/.test(code)) expect(code).toMatch(/export const (deck|layer)\b/);
    expect(await runInBrowser(code, browser, world)).toEqual([]);
  });

  test.each(scripts.map(toCase))('%s compiles under strict tsc', async (_, block) => {
    expect((await compiled).get(block)).toEqual([]);
  });

  test('JSON blocks are JSON', () => {
    for (const [, {code}] of cases('json')) expect(() => JSON.parse(code)).not.toThrow();
  });

  test('commands that are not run name real flags, scripts and packages', () => {
    const unrun = blocks.filter(({way, language}) => way === 'not run' && language === 'sh');
    const prompts = cases('text').flatMap(([, {code}]) => code.match(/(?<=^\$ ).*/gm) ?? []);
    const inline = pages.flatMap(page => getProse(page).match(/(?<=`)npm [^`]*/g) ?? []);
    const lines = [...unrun.flatMap(({code}) => getLines(code)), ...prompts, ...inline];
    expect(lines).toContain('xviz validate ./drive');
    for (const line of lines) expect(() => checkLine(line)).not.toThrow();
  });
});

describe('pages', () => {
  test.each(pages.map(page => [page.path, page]))(
    '%s has no dead link or unfenced code',
    (_, page) => {
      expect(findDeadLinks(page)).toEqual([]);
      expect(getProse(page)).not.toMatch(/\n\n {4}\S|```/);
    }
  );

  test('the command line page has every flag of the command, and no other', () => {
    const prose = getProse(pages.find(({path}) => path === 'docs/cli.md'));
    const named = [...prose.matchAll(/(?<=[` ])--[a-z][a-z-]*/g)].map(([flag]) => flag);
    const flags = listFlags();
    expect(new Set([...named, '--help', '--version'])).toEqual(
      new Set([...flags, '--help', '--version'])
    );
  });
});

describe('the checks themselves', () => {
  test('refuse a block that is neither run nor excused', () => {
    expect(() => plan(makeBlock('', 'python'))).toThrow('a.md:1: a block must be ts, js, sh');
    expect(() => plan(makeBlock('', 'ts', 'not run'))).toThrow('"not run" is no mark');
    expect(plan(makeBlock('', 'python', 'not run: it needs Python')).way).toBe('not run');
  });

  test('refuse a command that is unknown, or has a wrong flag', async () => {
    await expect(runShell('true', world)).rejects.toThrow('mark its block as not run');
    await expect(runShell('xviz info drive --jsn', world)).rejects.toThrow('no option --jsn');
    await expect(runShell('npm run nothing', world)).rejects.toThrow('no script "nothing"');
    expect(await runShell('xviz info nothing | head -1', world)).toMatchObject([{status: 1}]);
  });

  test('find a type error, a wrong result and a dead link', async () => {
    expect((await compiled).get(MISTYPED)).toEqual([expect.stringContaining("possibly 'null'")]);
    expect(findUnprinted('console.log(1 + 11); // 2', '12\n')).toEqual(['2']);
    const text = '[a](cli.md#info) [b](cli.md#nothing) [c](nothing.md) [d](#nothing)';
    expect(findDeadLinks({path: 'docs/a.md', text})).toEqual([
      'cli.md#nothing',
      'nothing.md',
      '#nothing'
    ]);
  });

  test('keep an example from any server but those made for it', async () => {
    const other = await serveStatic({});
    const code = `await fetch('${other.url}').catch(() => {});`;
    const result = await startScript(code, world).done;
    await other.close();
    expect(() => localize(code)).toThrow('is neither example.com nor localhost');
    expect(result).toMatchObject({status: 1, stderr: expect.stringMatching(/^refused/)});
    expect(other.requests).toEqual([]);
  });

  testInBrowser('find an error in a page', async () => {
    expect(await runInBrowser('throw new Error("wrong");', browser, world)).toEqual(['wrong']);
  });
});
