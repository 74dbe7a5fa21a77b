import {existsSync, readdirSync, readFileSync, rmSync} from 'node:fs';
import {join} from 'node:path';
import {COMMANDS} from '../../modules/cli/dist/commands/index.js';
import {parseArguments} from '../../modules/cli/dist/parse-arguments.js';
import {ROOT} from './markdown.js';
import {start} from './processes.js';

const RUNNABLE = ['xviz', 'xviz-copy-decoders', 'cp', 'head', 'jq', 'sort'];
const readManifest = folder => JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));

// One at a time: Jest cannot link two imports at once when they share a module.
const commands = new Map();
for (const [name, {load}] of COMMANDS) commands.set(name, (await load()).command);

/** A block's commands. No registry is asked for ours: those of this checkout stand in. */
export const getLines = code =>
  code
    .replaceAll('\\\n', ' ')
    .split('\n')
    .map(line => line.replace(/(^|\s)#.*/, '').trim())
    .map(line =>
      line.replace(/^(npx @xviz-loaders\/cli|node modules\/cli\/bin\/xviz\.js) /, 'xviz ')
    )
    .map(line => line.replace(/^npx --no (?=xviz)/, ''))
    .filter(Boolean);

/** Throws if a line names a flag, an npm script or a package that does not exist. */
export function checkLine(line) {
  const [program, verb, ...rest] = line
    .replace(/<\w.*?>/g, 'placeholder')
    .split(/ [|>&]/)[0]
    .split(/\s+/);
  if (program === 'xviz' && !verb.startsWith('-')) {
    if (!commands.has(verb)) throw new Error(`${line}: there is no command "${verb}"`);
    return parseArguments(rest, commands.get(verb));
  }
  if (program !== 'npm') return null;
  const script = verb === 'run' ? rest.find(word => !word.startsWith('-')) : verb;
  if (['run', 'start', 'test'].includes(verb) && !readManifest('.').scripts[script]) {
    throw new Error(`${line}: there is no script "${script}"`);
  }
  const packages = verb === 'install' ? rest.filter(word => /^[@\w][\w./-]*$/.test(word)) : [];
  const unknown = packages.find(name => !existsSync(join(ROOT, 'node_modules', name)));
  if (unknown) throw new Error(`${line}: we neither make nor use ${unknown}`);
  return null;
}

/** The flags that the command has, as they are typed. */
export const listFlags = () =>
  [...commands.values()].flatMap(({options}) => Object.keys(options).map(name => `--${name}`));

/**
 * Runs a block's lines in order in one folder, and resolves to those that failed. Lines of npm are
 * only checked, because they would ask a registry, or run these very tests.
 */
export async function runShell(code, world) {
  const folder = world.makeFolder();
  const given = readdirSync(folder);
  const failures = [];
  for (const written of getLines(code)) {
    const parsed = checkLine(written);
    if (/^npm (install|ci|run|start|test)\b/.test(written)) continue;
    const programs = written.replace(/'.*?'/g, '').split(/[|;&]+/);
    if (!programs.every(part => RUNNABLE.includes(part.trim().split(' ')[0]))) {
      throw new Error(`${written}: the test cannot run this, so mark its block as not run`);
    }

    // An example may make a log that others take as given.
    const [input, output] = parsed?.operands.map(path => path.replace('./', '')) ?? [];
    if (output !== input && given.includes(output)) {
      rmSync(join(folder, output), {recursive: true});
    }
    const {status, stderr} = await runLine(world.localize(written), folder, world);
    if (status !== 0) failures.push({line: written, status, stderr});
  }
  return failures;
}

async function runLine(line, folder, world) {
  const verb = /^xviz (view|serve)\b/.exec(line)?.[1];
  if (!verb) {
    const hasJq = world.path.split(':').some(path => existsSync(join(path, 'jq')));
    const pipeline = hasJq ? line : line.replace(/\| jq .*/, '');
    return start(world, folder, 'bash', ['-o', 'pipefail', '-c', pipeline]).done;
  }
  const flags = verb === 'view' ? '--port 0 --no-open' : '--port 0';
  const server = start(world, folder, 'bash', ['-c', `exec ${line} ${flags}`]);
  await server.heard(/:\/\/127\.0\.0\.1:\d+/);
  return server.stop();
}
