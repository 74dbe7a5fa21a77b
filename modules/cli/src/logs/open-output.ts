/** The one place that tells what kind of log to write at a location. */
import type {MCAPCompression} from '@xviz-loaders/mcap';
import type {Diagnostic, XVIZFormat, XVIZMessage} from '@xviz-loaders/xviz';
import {type OptionValues, UsageError} from '../command.js';
import {openFolderOutput} from './folder-output.js';

const FORMATS: readonly XVIZFormat[] = ['glb', 'json', 'protobuf'];
const COMPRESSIONS: readonly MCAPCompression[] = ['none', 'lz4', 'zstd'];

export const OUTPUT_OPTIONS = {
  format: {value: 'name', help: 'glb, json or protobuf. By default, whole logs keep their bytes'},
  compression: {value: 'name', help: 'For an .mcap: none (the default), lz4 or zstd'},
  force: {short: 'f', help: 'Replace a log that is already there'}
} as const;

export type OutputOptions = {
  /** With none, each message keeps its bytes. */
  format?: XVIZFormat;
  compression?: MCAPCompression;
  force: boolean;
  /** Puts an MCAP file in place at its first frame, and keeps it up to date on disk. */
  isRecording?: boolean;
  onDiagnostic: (diagnostic: Diagnostic) => void;
};

/** A log that is being written. But for a recording, its location is untouched until `commit`. */
export type Output = {
  write(message: XVIZMessage): Promise<void>;
  commit(): Promise<void>;
  /** Removes whatever was not committed. Call it last, in every case. */
  discard(): Promise<void>;
};

export const isMCAPName = (location: string): boolean => /\.mcap$/i.test(location);

export function parseFormat(text: string | undefined): XVIZFormat | undefined {
  return parseChoice('format', text, FORMATS);
}

/** Checks all that the command line says of the output, before anything is opened. */
export function parseOutput(location: string, options: OptionValues<typeof OUTPUT_OPTIONS>) {
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(location)) {
    throw new UsageError('the output must be a path, and not a URL');
  }
  const compression = parseChoice('compression', options.compression, COMPRESSIONS);
  if (compression && !isMCAPName(location)) {
    throw new UsageError('--compression is for an output that ends in .mcap');
  }
  return {format: parseFormat(options.format), compression, force: Boolean(options.force)};
}

export async function openOutput(location: string, options: OutputOptions): Promise<Output> {
  if (!isMCAPName(location)) return openFolderOutput(location, options);
  return (await import('./mcap-output.js')).openMCAPOutput(location, options);
}

function parseChoice<T extends string>(
  option: string,
  text: string | undefined,
  choices: readonly T[]
): T | undefined {
  const choice = choices.find(name => name === text?.toLowerCase());
  if (choice || text === undefined) return choice;
  const list = `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
  throw new UsageError(`--${option} takes ${list}, and not "${text}"`);
}
