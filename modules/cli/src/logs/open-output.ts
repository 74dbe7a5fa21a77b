/** The one place that tells what kind of log to write at a location. */
import type {Diagnostic, XVIZFormat, XVIZMessage} from '@xviz-loaders/xviz';
import {UsageError} from '../command.js';
import {openFolderOutput} from './folder-output.js';

const FORMATS: readonly XVIZFormat[] = ['glb', 'json', 'protobuf'];

export const OUTPUT_OPTIONS = {
  format: {value: 'name', help: 'glb (the default), json or protobuf'},
  force: {short: 'f', help: 'Replace a log that is already there'}
} as const;

export type OutputOptions = {
  format: XVIZFormat;
  force: boolean;
  onDiagnostic: (diagnostic: Diagnostic) => void;
};

/** A log that is being written. Nothing at its location changes before `commit`. */
export type Output = {
  write(message: XVIZMessage): Promise<void>;
  commit(): Promise<void>;
  /** Removes whatever was not committed. Call it last, in every case. */
  discard(): Promise<void>;
};

export function parseFormat(text = 'glb'): XVIZFormat {
  const format = FORMATS.find(name => name === text.toLowerCase());
  if (!format) throw new UsageError(`--format takes glb, json or protobuf, and not "${text}"`);
  return format;
}

export function openOutput(location: string, options: OutputOptions): Promise<Output> {
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(location)) {
    throw new UsageError('the output must be a path, and not a URL');
  }
  return openFolderOutput(location, options);
}
