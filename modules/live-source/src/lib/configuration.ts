import {isRecord} from '@xviz-loaders/xviz/internal';

export type ReconfigureType = 'DELTA' | 'FULL';

/** `paths` lead to the values that it sets. */
type Change = {message: string; isFull: boolean; paths: string[]};

/**
 * Servers keep their configuration with the socket, so each new one is sent the changes again.
 * Those that later ones have overwritten are left out, or a slider's thousands would be a flood.
 */
export class Configuration {
  #earlier: Change[] = [];
  /** Held apart, so that undoing it brings back what it overwrote. */
  #last: Change | undefined;

  get messages(): string[] {
    return this.#getChanges().map(({message}) => message);
  }

  /** Returns the message that makes the change. */
  add(config: Record<string, unknown>, type: ReconfigureType): string {
    const data = {update_type: type, config_update: config};
    const message = JSON.stringify({type: 'xviz/reconfigure', data});
    this.#earlier = this.#getChanges();
    const paths = listPaths(JSON.parse(message).data.config_update);
    this.#last = {message, isFull: type === 'FULL', paths};
    return message;
  }

  /** Forgets the last change. */
  undo(): void {
    if (this.#last) this.#last = undefined;
    else this.#earlier.pop();
  }

  #getChanges(): Change[] {
    const last = this.#last;
    if (!last) return this.#earlier;
    const overwritten = new Set(last.paths);
    const isInForce = ({isFull, paths}: Change): boolean =>
      isFull || paths.some(path => !overwritten.has(path));
    return last.isFull ? [last] : [...this.#earlier.filter(isInForce), last];
  }
}

function listPaths(value: unknown, path = ''): string[] {
  const entries = isRecord(value) ? Object.entries(value) : [];
  if (entries.length === 0) return [isRecord(value) ? `${path}{}` : path];
  return entries.flatMap(([key, inner]) => listPaths(inner, path + JSON.stringify(key)));
}
