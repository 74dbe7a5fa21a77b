// Runs every `*.bench.js` here, or those named (`npm run bench -- decode`), each in a process of
// its own so that one's heap and compiled code do not affect the next.
import {spawnSync} from 'node:child_process';
import {readdirSync} from 'node:fs';
import {cpus} from 'node:os';
import {fileURLToPath} from 'node:url';

const folder = new URL('.', import.meta.url);
const all = readdirSync(folder).flatMap(file => /^(.+)\.bench\.js$/.exec(file)?.[1] ?? []);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = wanted.find(name => !all.includes(name));
if (unknown) {
  console.error(`No benchmark is called "${unknown}". There are: ${all.join(', ')}`);
  process.exit(1);
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
for (const name of wanted) {
  const file = fileURLToPath(new URL(`${name}.bench.js`, folder));
  const flags = ['--expose-gc', '--no-deprecation'];
  const {status} = spawnSync(process.execPath, [...flags, file], {stdio: 'inherit'});
  if (status !== 0) process.exitCode = 1;
}
