// Reads the README, the manual and the packages' READMEs.
import {existsSync, readdirSync, readFileSync, statSync} from 'node:fs';
import {join, posix} from 'node:path';
import {fileURLToPath} from 'node:url';
import Slugger from 'github-slugger';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const FENCE = /^ *(?:<!-- example: (.*?) -->\s*\n *)?(`{3,}|~{3,})(\S*).*\n([\s\S]*?)^ *\2 *$/gm;

const readPage = path => ({
  path,
  text: readFileSync(join(ROOT, path), 'utf8').replaceAll('\r\n', '\n')
});

export const readPages = () =>
  [
    'README.md',
    ...readdirSync(join(ROOT, 'docs')).map(name => `docs/${name}`),
    ...readdirSync(join(ROOT, 'modules')).map(name => `modules/${name}/README.md`)
  ]
    .filter(path => path.endsWith('.md'))
    .map(readPage);

/** Each fenced block, with the `<!-- example: … -->` mark above it, if it has one. */
export function findBlocks({path, text}) {
  return [...text.matchAll(FENCE)].map(({1: mark = '', 3: language, 4: code, index}) => ({
    place: `${path}:${text.slice(0, index).split('\n').length}`,
    mark,
    language,
    code
  }));
}

export const getProse = ({text}) => text.replace(FENCE, '');

/** The relative links that lead to no file or no heading, as a Git host would follow them. */
export function findDeadLinks(page) {
  const links = [...getProse(page).matchAll(/\]\((?!\w+:)([^)\s]+)\)/g)].map(([, link]) => link);
  return links.filter(link => {
    const [file, anchor] = link.split('#');
    const path = posix.join(posix.dirname(page.path), file);
    if (!existsSync(join(ROOT, path))) return true;
    if (anchor === undefined) return false;
    if (file && statSync(join(ROOT, path)).isDirectory()) return true;
    const slugger = new Slugger();
    const headings = [...getProse(file ? readPage(path) : page).matchAll(/^#+ (.*)/gm)];
    return !headings.some(([, heading]) => slugger.slug(heading) === anchor);
  });
}
