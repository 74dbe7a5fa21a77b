import {spawn} from 'node:child_process';
import {once} from 'node:events';
import {cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync} from 'node:fs';
import {readFile, writeFile} from 'node:fs/promises';
import {devNull, tmpdir} from 'node:os';
import {delimiter, dirname, join} from 'node:path';
import {stripVTControlCharacters} from 'node:util';
import {listPackages, ROOT, SCOPE} from '../../scripts/packages.js';

/** What npm and jest set for this checkout, and a user's shell does not have. */
const INHERITED = /^(npm_(?!config_)|npm_config_(local_prefix|loglevel)$|INIT_CWD|NODE_ENV|GIT_)/;

export const ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name))),
  PATH: process.env.PATH.split(delimiter)
    .filter(folder => !folder.includes('node_modules'))
    .join(delimiter),
  GIT_CONFIG_GLOBAL: devNull,
  GIT_AUTHOR_NAME: 'test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
  NX_DAEMON: 'false',
  TURBO_TELEMETRY_DISABLED: '1'
};

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'xviz-packages-')));
const running = new Set();

afterAll(async () => {
  await Promise.all([...running].map(child => child.stop()));
  rmSync(scratch, {recursive: true, force: true, maxRetries: 3});
});

/** A new folder outside the checkout, with these files. An object is written as JSON. */
export async function makeFolder(files = {}) {
  const folder = mkdtempSync(join(scratch, 'folder-'));
  await writeFiles(folder, files);
  return folder;
}

export async function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), {recursive: true});
    await writeFile(path, typeof content === 'string' ? content : JSON.stringify(content));
  }
}

/** Starts a program, which is stopped when the file's tests end, if not before. */
export function start(cwd, [program, ...args], env = ENV) {
  const child = spawn(program, args, {cwd, env, stdio: ['ignore', 'pipe', 'pipe']});
  let output = '';
  const streams = [child.stdout, child.stderr];
  for (const stream of streams) stream.setEncoding('utf8').on('data', text => (output += text));
  const ended = once(child, 'close').finally(() => running.delete(handle));

  const handle = {
    ended,
    /** Standard output and error together. */
    getOutput: () => stripVTControlCharacters(output),
    explain: what => new Error(`${[program, ...args].join(' ')} ${what}:\n${handle.getOutput()}`),
    /** Resolves to the first match in the output. */
    waitFor: pattern =>
      new Promise((resolve, reject) => {
        const look = () => {
          const match = pattern.exec(handle.getOutput());
          if (match) resolve(match[0]);
        };
        for (const stream of streams) stream.on('data', look);
        look();
        ended.then(() => reject(handle.explain(`ended without printing ${pattern}`)), reject);
      }),
    async stop() {
      child.kill();
      await ended;
    }
  };
  running.add(handle);
  return handle;
}

/** Resolves to all that a program printed, and rejects with that if it fails. */
export async function run(cwd, command, env = ENV) {
  const child = start(cwd, command, env);
  const [status] = await child.ended;
  if (status !== 0) throw child.explain(`ended with status ${status}`);
  return child.getOutput();
}

/** Runs ES module code in a project. */
export const runCode = (cwd, code) => run(cwd, ['node', '--input-type=module', '--eval', code]);

/** An empty project, after `npm install` with these arguments. */
export async function makeProject(args) {
  const folder = await makeFolder({'package.json': {private: true, type: 'module'}});
  await run(folder, ['npm', 'install', ...args]);
  return folder;
}

export const getBin = (project, name) => join(project, 'node_modules/.bin', name);

/** The tarballs of some packages and of all of ours that they need, so that none is looked up. */
export function getTarballs(tarballs, ...names) {
  const manifests = new Map(listPackages().map(({manifest}) => [manifest.name, manifest]));
  const needed = new Set(names.map(name => SCOPE + name));
  for (const name of needed) {
    for (const other of Object.keys(manifests.get(name).dependencies ?? {})) {
      if (manifests.has(other)) needed.add(other);
    }
  }
  return [...needed].map(name => tarballs[name]);
}

/** A bare repository whose one commit is the working tree, so that changes need no commit first. */
export async function makeRepository() {
  const tree = await makeFolder();
  const listing = ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const name of (await run(ROOT, listing, process.env)).split('\0')) {
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(tree, name));
  }
  await run(tree, ['git', 'init', '--initial-branch=main']);
  await run(tree, ['git', 'add', '--all']);
  await run(tree, ['git', 'commit', '--message=Start']);
  const bare = await makeFolder();
  await run(bare, ['git', 'clone', '--bare', tree, '.']);
  return bare;
}

/** The first code example of a page in docs/. */
export async function readExample(page) {
  return /```[tj]s\n(.*?)```/s.exec(await readFile(join(ROOT, 'docs', page), 'utf8'))[1];
}
