import {writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {XVIZLiveSource} from '@xviz-loaders/live-source';
import {transformSync} from 'esbuild';
import {start} from './processes.js';

export function startScript(code, world) {
  const folder = world.makeFolder();
  writeFileSync(join(folder, 'example.mjs'), transformSync(code, {loader: 'ts'}).code);
  return start(world, folder, process.execPath, ['example.mjs']);
}

/** Runs a server's example until a client has its metadata, or has failed to get it. */
export async function visitServer({code, path}, world) {
  const server = startScript(world.localize(code), world);
  try {
    const [, port] = await server.heard(/listening on port (\d+)\n/);
    const client = new XVIZLiveSource(`ws://127.0.0.1:${port}${path}`, {
      retryAttempts: 0,
      metadataTimeout: 60
    });
    const metadata = await client.getMetadata().finally(() => client.close());
    return {metadata, ...(await server.stop())};
  } finally {
    await server.stop();
  }
}

/** The results that comments promise, as in `console.log(1 + 1); // 2`, and that did not come. */
export function findUnprinted(code, stdout) {
  // Node wraps long values, and adds lengths and "[Object: null prototype]".
  const squeeze = text => text.replace(/\(\d+\)|\[Object: null prototype\]|\s/g, '');
  const promised = [...code.matchAll(/^console\.log\(.*\);\s\/\/ (.*)/gm)].map(([, text]) => text);
  const printed = stdout.split(/\n(?![\s\]}])/).map(squeeze);
  return promised.filter(text => !printed.includes(squeeze(text)));
}
