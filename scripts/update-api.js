// Rewrites api/ from the built packages.
import {mkdirSync, rmSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {describeAPI} from './checks/api.js';
import {ROOT} from './packages.js';

const files = await describeAPI(ROOT);
const folder = join(ROOT, 'api');
rmSync(folder, {recursive: true, force: true});
mkdirSync(folder);
for (const [name, text] of files) writeFileSync(join(folder, name), text);
