import {findNamedColor} from './named-colors.js';

/** Red, green, blue and alpha, each a whole number from 0 to 255. */
export type RGBA = [number, number, number, number];

/** The longest real colour is far shorter, and text from a log may be of any length. */
const MAX_LENGTH = 100;
const DEGREES: Record<string, number> = {'': 1, deg: 1, grad: 0.9, rad: 57.29578, turn: 360};

/**
 * Reads a colour: three or four numbers from 0 to 255, hex with 3, 4, 6 or 8 digits, a CSS name,
 * or CSS `rgb()`, `hsl()` or `hwb()`. Null for anything else.
 */
export function parseColor(color: unknown): RGBA | null {
  if (Array.isArray(color) || ArrayBuffer.isView(color)) return toRGBA(color as number[]);
  if (typeof color !== 'string' || color.length > MAX_LENGTH) return null;
  const text = color.trim().toLowerCase();
  const hex = text[0] === '#' ? text.slice(1) : findNamedColor(text);
  return hex === undefined ? parseFunction(text) : parseHex(hex);
}

function toRGBA(channels: ArrayLike<number>): RGBA | null {
  if (channels.length !== 3 && channels.length !== 4) return null;
  const rgba: RGBA = [0, 0, 0, 255];
  for (let index = 0; index < channels.length; index++) {
    if (!Number.isFinite(channels[index])) return null;
    rgba[index] = Math.round(Math.min(255, Math.max(0, channels[index])));
  }
  return rgba;
}

function parseHex(hex: string): RGBA | null {
  if (!/^([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.test(hex)) return null;
  const digits = hex.length > 4 ? hex : hex.replace(/./g, '$&$&');
  const value = Number.parseInt(digits.padEnd(8, 'f'), 16);
  return [value >>> 24, (value >>> 16) & 255, (value >>> 8) & 255, value & 255];
}

function parseFunction(text: string): RGBA | null {
  const [, space, list] = /^(rgb|hsl|hwb)a?\((.*)\)$/.exec(text) ?? [];
  const parts = list?.trim().split(/\s*[,/]\s*|\s+/) ?? [];
  if (parts.length !== 3 && parts.length !== 4) return null;
  const alpha = 255 * readAmount(parts[3] ?? '1', 1);
  if (space === 'rgb') {
    return toRGBA([...parts.slice(0, 3).map(part => 255 * readAmount(part, 255)), alpha]);
  }

  const [, angle, unit = ''] = /^(.+?)(deg|grad|rad|turn)?$/.exec(parts[0]) ?? [];
  const hue = Number(angle) * DEGREES[unit];
  const [a, b] = [parts[1], parts[2]].map(part => Math.min(1, Math.max(0, readAmount(part, 100))));
  // Both spaces put the pure hue between a darkest and a lightest channel.
  const chroma = a * Math.min(b, 1 - b);
  const total = Math.max(1, a + b);
  const [low, high] = space === 'hsl' ? [b - chroma, b + chroma] : [a / total, 1 - b / total];
  const channels = [0, 120, 240].map(primary => {
    const distance = Math.abs(((((hue - primary) % 360) + 540) % 360) - 180);
    return 255 * (low + (high - low) * Math.min(1, Math.max(0, 2 - distance / 60)));
  });
  return toRGBA([...channels, alpha]);
}

/** A percentage, or a number out of `full`, as a fraction. */
function readAmount(text: string, full: number): number {
  const isPercent = text.endsWith('%');
  const digits = isPercent ? text.slice(0, -1) : text;
  return digits ? Number(digits) / (isPercent ? 100 : full) : Number.NaN;
}
