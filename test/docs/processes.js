import {spawn} from 'node:child_process';
import {once} from 'node:events';

const GUARD = new URL('guard.js', import.meta.url);
/** Only so that a process that never ends fails by its own name, before Jest gives up on it. */
const PATIENCE_MS = 100_000;

/** Starts a guarded process. `done` gives its status and output, and `heard` waits for a pattern. */
export function start(world, cwd, command, args) {
  const env = {
    PATH: world.path,
    NODE_OPTIONS: `--import=${GUARD}`,
    EXAMPLE_HOSTS: world.hosts.join()
  };
  const stdio = ['ignore', 'pipe', 'pipe'];
  const child = spawn(command, args, {
    cwd,
    env,
    stdio,
    timeout: PATIENCE_MS,
    killSignal: 'SIGKILL'
  });
  const output = {stdout: '', stderr: ''};
  for (const name of Object.keys(output)) {
    child[name].setEncoding('utf8').on('data', text => {
      output[name] += text;
      child.emit('output');
    });
  }
  const done = once(child, 'close').then(([status, signal]) => ({
    status: status ?? signal,
    ...output
  }));

  return {
    done,
    stop() {
      child.kill('SIGINT');
      return done;
    },
    async heard(pattern) {
      while (!pattern.test(output.stdout)) {
        const next = await Promise.race([once(child, 'output'), done]);
        if (!Array.isArray(next)) throw new Error(`It ended without ${pattern}: ${output.stderr}`);
      }
      return pattern.exec(output.stdout);
    }
  };
}
