// streetscape.gl needs React 16 and deck.gl 8, so it is installed here, apart from the workspaces,
// and only when a browser test or a benchmark asks for it.
import {execSync} from 'node:child_process';
import {createHash} from 'node:crypto';
import {existsSync, readFileSync, writeFileSync} from 'node:fs';
import {dirname, join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {bundleForBrowser} from '../support/chromium.js';

const folder = dirname(fileURLToPath(import.meta.url));
const PEER_PACKAGES = /^(streetscape\.gl|react|react-dom|@xviz\/parser)$/;

/** Software WebGL, and no name resolves, so nothing but a loopback address can be reached. */
export const CHROMIUM_ARGS = [
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'
];

/** Installs what the lock file lists, unless that is done. */
export function installStreetscape() {
  const lock = readFileSync(join(folder, 'package-lock.json'));
  const digest = createHash('sha256').update(lock).digest('hex');
  const stamp = join(folder, 'node_modules', '.installed');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  execSync('npm ci --ignore-scripts --workspaces=false --prefix .', {cwd: folder, stdio: 'pipe'});
  writeFileSync(stamp, digest);
}

/**
 * Bundles a page's script, which may be anywhere, with `streetscape.gl`, `react`, `react-dom` and
 * `@xviz/parser` from here, in their production builds. Give `LogViewer` `showMap={false}`: by default
 * it asks Mapbox for a map.
 */
export function bundleWithStreetscape(entry, options = {}) {
  installStreetscape();
  const fromHere = {
    name: 'streetscape-peer',
    setup(build) {
      build.onResolve({filter: PEER_PACKAGES}, ({path, kind, resolveDir}) =>
        resolveDir.startsWith(folder) ? null : build.resolve(path, {kind, resolveDir: folder})
      );
    }
  };
  return bundleForBrowser(entry, {
    define: {'process.env.NODE_ENV': '"production"', global: 'globalThis'},
    // Its packages count on the Node shims that webpack 4 put in by itself.
    inject: [join(folder, 'node-shims.js')],
    alias: {assert: join(folder, 'assert.cjs')},
    plugins: [fromHere],
    logLevel: 'error',
    ...options
  });
}
