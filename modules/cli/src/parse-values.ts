/** The values of options and operands that several commands share. */
import {UsageError} from './command.js';

export const isSocketURL = (location: string): boolean => /^wss?:\/\//i.test(location);

/** @param rule What `isValid` asks for, in words. */
export function parseNumber(
  option: string,
  text: string | undefined,
  rule: string,
  isValid: (value: number) => boolean
): number | undefined {
  if (text === undefined) return undefined;
  const value = text.trim() === '' ? Number.NaN : Number(text);
  if (Number.isFinite(value) && isValid(value)) return value;
  throw new UsageError(`--${option} takes ${rule}, and not "${text}"`);
}

export function parsePort(text: string | undefined): number | undefined {
  const isPort = (port: number): boolean => Number.isInteger(port) && port >= 0 && port < 2 ** 16;
  return parseNumber('port', text, 'a number from 0 to 65535', isPort);
}
