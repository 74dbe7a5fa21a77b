import {readdirSync, readFileSync} from 'node:fs';
import {join, sep} from 'node:path';
import {Parser} from 'htmlparser2';

/** Only for resolving relative links. Nothing is fetched. */
const ORIGIN = 'https://site.invalid';

/**
 * Lists each link in a built site that leads to no file or no anchor, or out of the base path, and
 * each thing that a page or a style sheet would load from another origin.
 */
export function findBadLinks(folder, base) {
  const files = new Map(
    readdirSync(folder, {recursive: true}).map(name => [
      base + name.replaceAll(sep, '/'),
      scan(join(folder, name))
    ])
  );

  function findFault(from, {address, isLoaded}) {
    const url = new URL(address, ORIGIN + from);
    if (url.protocol === 'data:') return null;
    if (url.origin !== ORIGIN) return isLoaded ? 'is loaded from another origin' : null;
    const target = files.get(decodeURIComponent(url.pathname).replace(/\/$/, '/index.html'));
    if (!target) return 'leads to no file';
    const anchor = decodeURIComponent(url.hash.slice(1));
    return anchor && !target.ids.has(anchor) ? 'leads to no anchor' : null;
  }

  return [...files].flatMap(([path, {links}]) =>
    links.flatMap(link => {
      const fault = findFault(path, link);
      return fault ? [`${path}: ${link.address} ${fault}`] : [];
    })
  );
}

function scan(file) {
  const ids = new Set();
  const links = [];
  if (file.endsWith('.html')) {
    const onopentag = (tag, {id, href, src}) => {
      if (id) ids.add(id);
      if (href ?? src) links.push({address: href ?? src, isLoaded: tag !== 'a'});
    };
    new Parser({onopentag}).end(readFileSync(file, 'utf8'));
  } else if (file.endsWith('.css')) {
    const urls = /(?:url\(|@import\s*(?=["']))(["']?)(.*?)\1[);]/g;
    for (const [, , address] of readFileSync(file, 'utf8').matchAll(urls)) {
      links.push({address, isLoaded: true});
    }
  }
  return {ids, links};
}
