// What XVIZLoader, the buffer and the synchronizer add to a page, beside the same three from
// @xviz/parser. Each is bundled for browsers by esbuild, minified, split at dynamic imports, and
// gzipped at level 9, file by file. @loaders.gl/core is left out of ours; all that either package
// depends on is in. "First download" is the entry and the chunks that it imports statically. Our
// worker is a chunk that is fetched when a worker is first needed; the old parser's is in its entry.
import {fileURLToPath} from 'node:url';
import {gzipSync} from 'node:zlib';
import {build} from 'esbuild';
import {formatBytes, formatRatio, printTable} from './measure.js';

const TARGET_BYTES = 40_000;
const ROOT = fileURLToPath(new URL('../..', import.meta.url));

async function measure(contents, external) {
  const {outputFiles, metafile} = await build({
    stdin: {contents, resolveDir: ROOT},
    absWorkingDir: ROOT,
    outdir: 'out',
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    external,
    metafile: true,
    write: false,
    logLevel: 'error'
  });
  const first = new Set(['out/stdin.js']);
  for (const name of first) {
    for (const {path, kind, external} of metafile.outputs[name].imports) {
      if (kind === 'import-statement' && !external) first.add(path);
    }
  }
  const weigh = files =>
    files.reduce((sum, {contents}) => sum + gzipSync(contents, {level: 9}).length, 0);
  const isFirst = ({path}) => first.has(path.slice(ROOT.length).replaceAll('\\', '/'));
  return {first: weigh(outputFiles.filter(isFirst)), sum: weigh(outputFiles)};
}

const ours = await measure(
  `export {XVIZLoader} from '@xviz-loaders/xviz';
   export {StreamSynchronizer, XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';`,
  ['@loaders.gl/core']
);
const theirs = await measure(
  `export {parseXVIZMessage, StreamSynchronizer, XVIZStreamBuffer} from '@xviz/parser';`,
  []
);

const verdict = ours.sum <= TARGET_BYTES ? '' : ' MISSED';
const compare = part => ({
  ours: formatBytes(ours[part]),
  '@xviz/parser': formatBytes(theirs[part]),
  smaller: formatRatio(theirs[part] / ours[part])
});
printTable('Loader, buffer and synchronizer, minified and gzipped', [
  {part: 'first download', ...compare('first'), target: ''},
  {part: 'worker chunk, on demand', ours: formatBytes(ours.sum - ours.first)},
  {part: 'sum', ...compare('sum'), target: formatBytes(TARGET_BYTES) + verdict}
]);
