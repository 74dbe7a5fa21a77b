// Bundles the worker twice over: as a file for pages that serve it themselves, and as a string
// inside the package, which is the one form that every bundler takes with no configuration.
import {mkdir, readFile, writeFile} from 'node:fs/promises';
import {build} from 'esbuild';

const {outputFiles} = await build({
  entryPoints: ['src/workers/xviz-worker.ts'],
  bundle: true,
  format: 'iife',
  target: 'es2022',
  minify: true,
  write: false
});
const script = outputFiles[0].text;
const {version} = JSON.parse(await readFile('package.json', 'utf8'));

await mkdir('dist', {recursive: true});
await writeFile('dist/xviz-worker.js', script);
await writeFile(
  'src/workers/worker-source.generated.ts',
  `export const WORKER_SOURCE: string = ${JSON.stringify(script)};\n`
);
await writeFile('src/version.generated.ts', `export const VERSION: string = '${version}';\n`);
