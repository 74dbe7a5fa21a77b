import {join} from 'node:path';
import {fileURLToPath} from 'node:url';

export const WEBSITE = fileURLToPath(new URL('..', import.meta.url));
export const DOCS = join(WEBSITE, '../docs');
export const MODULES = join(WEBSITE, '../modules');
/** What VitePress reads: a copy of docs/, with the API reference and the viewer added. */
export const PAGES = join(WEBSITE, 'pages');
export const DIST = join(WEBSITE, 'dist');
