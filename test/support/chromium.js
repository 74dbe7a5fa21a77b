import {existsSync} from 'node:fs';
import {delimiter, join} from 'node:path';
import {build} from 'esbuild';
import {chromium} from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** Starts the Chromium that `CHROMIUM_PATH` names, or the first one on `PATH`. */
export function launchChromium(args = []) {
  const executablePath =
    process.env.CHROMIUM_PATH ??
    process.env.PATH.split(delimiter)
      .flatMap(folder => NAMES.map(name => join(folder, name)))
      .find(existsSync);
  if (!executablePath) throw new Error('No Chromium found: install it, or set CHROMIUM_PATH');
  return chromium.launch({executablePath, args: ['--disable-quic', ...args]});
}

/** Bundles a page's script, against the built packages, and returns it as text. */
export async function bundleForBrowser(entry, options = {}) {
  const {outputFiles} = await build({
    entryPoints: [entry],
    bundle: true,
    format: 'esm',
    write: false,
    ...options
  });
  return outputFiles[0].text;
}
