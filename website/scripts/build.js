// Builds website/dist from docs/, the packages' source and the built viewer, and checks its links.
// `--base /path/` is where the site will be served. The default is the root.
import {cpSync, readFileSync, rmSync, writeFileSync} from 'node:fs';
import {join, posix} from 'node:path';
import {parseArgs} from 'node:util';
import {build} from 'vitepress';
import {writeAPIReference} from './api-reference.js';
import {findBadLinks} from './check-links.js';
import {toHomePage} from './home-page.js';
import {DIST, DOCS, MODULES, PAGES, WEBSITE} from './paths.js';

const {values} = parseArgs({options: {base: {type: 'string', default: '/'}}});
const base = posix.join('/', values.base, '/');

rmSync(PAGES, {recursive: true, force: true});
cpSync(DOCS, PAGES, {recursive: true});
cpSync(join(MODULES, 'viewer/dist'), join(PAGES, 'public/demo'), {recursive: true});
writeFileSync(join(PAGES, 'index.md'), toHomePage(readFileSync(join(DOCS, 'index.md'), 'utf8')));
await writeAPIReference(join(PAGES, 'api'));
await build(WEBSITE, {base});

const problems = findBadLinks(DIST, base);
for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exit(1);
console.log(`The site is in website/dist, to be served at ${base}`);
