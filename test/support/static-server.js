import {createReadStream} from 'node:fs';
import {stat} from 'node:fs/promises';
import {createServer} from 'node:http';
import {extname, join, normalize} from 'node:path';
import {pipeline} from 'node:stream';

const TYPES = {
  '.css': 'text/css',
  '.glb': 'model/gltf-binary',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm'
};

/**
 * A plain static host on loopback, with range requests and a record of what it served.
 *
 * @param mounts URL prefix to folder, such as `{'/': dir, '/logs/': other}`.
 * @param intercept Sees each request first, and returns true when it has answered.
 */
export async function serveStatic(mounts, intercept = () => false) {
  const prefixes = Object.keys(mounts).sort((a, b) => b.length - a.length);
  const requests = [];

  const server = createServer(async (request, response) => {
    const record = {url: request.url, headers: request.headers, bytes: 0};
    requests.push(record);
    if (await intercept(request, response)) return;

    const path = normalize(decodeURIComponent(request.url.split('?')[0]));
    const prefix = prefixes.find(candidate => path.startsWith(candidate));
    const name = path.endsWith('/') ? `${path}index.html` : path;
    const file = prefix && join(mounts[prefix], name.slice(prefix.length));
    const info = file && (await stat(file).catch(() => null));
    if (!info?.isFile()) return response.writeHead(404).end();

    const range = parseRange(request.headers.range, info.size);
    response.writeHead(range ? 206 : 200, {
      'accept-ranges': 'bytes',
      'content-type': TYPES[extname(file)] ?? 'application/octet-stream',
      'content-length': range ? range.end - range.start + 1 : info.size,
      etag: `"${info.size}-${info.mtimeMs}"`,
      ...(range && {'content-range': `bytes ${range.start}-${range.end}/${info.size}`})
    });
    if (request.method === 'HEAD') return response.end();
    const body = createReadStream(file, range ?? {});
    body.on('data', chunk => {
      record.bytes += chunk.length;
    });
    pipeline(body, response, () => {});
  });

  // On a busy machine, closing an idle socket can race with the client's next request on it.
  server.keepAliveTimeout = 0;
  await new Promise(done => server.listen(0, '127.0.0.1', done));
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    close() {
      server.closeAllConnections();
      return new Promise(done => server.close(done));
    }
  };
}

function parseRange(header, size) {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (from) return {start: Number(from), end: Math.min(to ? Number(to) : size, size - 1)};
  return to ? {start: Math.max(0, size - Number(to)), end: size - 1} : null;
}
