import {once} from 'node:events';
import {createServer} from 'node:net';
import {join} from 'node:path';
import {ENV, getBin, makeFolder, makeProject, start, writeFiles} from './support.js';

/** The last release that runs on Node 20. */
const VERDACCIO = 'verdaccio@6.8.0';

/**
 * A throwaway registry on loopback. Its configuration replaces Verdaccio's own, and so has none
 * of the uplinks or the audit proxy through which that reaches the public registry.
 *
 * `env` is for commands that publish. It holds no credentials and none of the user's npm settings,
 * and has this registry as its proxy too, so that a request for any other host ends here, refused.
 */
export async function startRegistry() {
  const project = await makeProject(['--ignore-scripts', VERDACCIO]);
  const host = `127.0.0.1:${await findFreePort()}`;
  const url = `http://${host}/`;
  await writeFiles(project, {
    'config.yaml': {
      listen: host,
      storage: './storage',
      uplinks: {},
      packages: {'@xviz-loaders/*': {access: '$all', publish: '$all'}},
      max_body_size: '50mb',
      web: {enable: false},
      log: {type: 'stdout', format: 'pretty', level: 'info'}
    }
  });
  await start(project, [getBin(project, 'verdaccio'), '--config=config.yaml']).waitFor(
    /http address/
  );

  const home = await makeFolder({'.npmrc': `//${host}/:_authToken=anyone\n`, global: ''});
  const kept = Object.entries(ENV).filter(([name]) =>
    /^(PATH$|GIT_|NX_DAEMON|TURBO_TELE)/.test(name)
  );
  const env = {
    ...Object.fromEntries(kept),
    HOME: home,
    npm_config_userconfig: join(home, '.npmrc'),
    npm_config_globalconfig: join(home, 'global'),
    npm_config_registry: url,
    npm_config_update_notifier: 'false',
    HTTP_PROXY: url,
    HTTPS_PROXY: url,
    NO_PROXY: '127.0.0.1'
  };
  return {url, env};
}

async function findFreePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const {port} = server.address();
  await once(server.close(), 'close');
  return port;
}
