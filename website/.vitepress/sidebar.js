import {readdirSync, readFileSync} from 'node:fs';
import {join} from 'node:path';
import {DOCS, PAGES} from '../scripts/paths.js';

const SECTIONS = {
  Start: ['getting-started', 'migrating'],
  Read: ['loading', 'timeslices', 'live', 'mcap', 'workers', 'errors'],
  'Play and draw': ['player', 'buffer', 'layers', 'styles', 'tiles'],
  'Make and serve': ['builders', 'writing', 'kitti', 'simulated-drive', 'serving', 'hosting'],
  Tools: ['viewer', 'cli'],
  Contribute: ['architecture', 'benchmarks', 'mcap-layout', 'releasing']
};

/** The manual's pages, under their own titles. A page that no section lists is an error. */
export function getManualSidebar() {
  const pages = readdirSync(DOCS).flatMap(name => /^(.*)\.md$/.exec(name)?.[1] ?? []);
  const listed = ['index', ...Object.values(SECTIONS).flat()];
  const unlisted = pages.filter(page => !listed.includes(page));
  if (unlisted.length > 0) throw new Error(`Add ${unlisted} to website/.vitepress/sidebar.js`);

  const toItem = page => ({
    text: /^# (.*)/.exec(readFileSync(join(DOCS, `${page}.md`), 'utf8'))[1],
    link: `/${page}`
  });
  return Object.entries(SECTIONS).map(([text, names]) => ({text, items: names.map(toItem)}));
}

/** Each entry with its classes, functions and constants. Its own page lists its many types. */
export function getAPISidebar() {
  const entries = JSON.parse(readFileSync(join(PAGES, 'api/navigation.json'), 'utf8'));
  const toItem = ({title, path}) => ({text: title.replace(/^@.*?\//, ''), link: `/api/${path}`});
  return entries.map(entry => ({
    ...toItem(entry),
    collapsed: true,
    items: entry.children
      .filter(({title}) => ['Classes', 'Functions', 'Variables'].includes(title))
      .flatMap(({children}) => children.map(toItem))
  }));
}
