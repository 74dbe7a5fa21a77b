// Builds dist/: static files with relative URLs, which work under any base path.
import {execFileSync} from 'node:child_process';
import {cpSync, mkdirSync, rmSync, writeFileSync} from 'node:fs';
import {fileURLToPath} from 'node:url';
import {build} from 'esbuild';
import {listLicenses} from './third-party-licenses.js';

const here = path => fileURLToPath(new URL(path, import.meta.url));

const {outputFiles, metafile} = await build({
  absWorkingDir: here('.'),
  entryPoints: [
    {in: 'src/main.tsx', out: 'viewer'},
    {in: 'src/styles/index.css', out: 'viewer'},
    {in: 'src/sources/demo-worker.ts', out: 'demo-worker'}
  ],
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  minify: true,
  legalComments: 'linked',
  logLevel: 'warning',
  metafile: true,
  write: false
});

// Only now, so that a build that fails leaves the last one in place.
rmSync(here('dist'), {recursive: true, force: true});
cpSync(here('public'), here('dist'), {recursive: true});
mkdirSync(here('dist/chunks'));
for (const {path, contents} of outputFiles) writeFileSync(path, contents);
writeFileSync(here('dist/licenses.txt'), listLicenses(Object.keys(metafile.inputs), here('.')));

// Tile decoders are served with the page, because loaders.gl would take them from a CDN.
const layers = import.meta.resolve('@xviz-loaders/layers/package.json');
const copyDecoders = fileURLToPath(new URL('bin/copy-decoders.js', layers));
execFileSync(process.execPath, [copyDecoders, here('dist/decoders')], {cwd: here('.')});
