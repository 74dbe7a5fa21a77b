/** The classes and the inline style of a primitive. */
import type {ObjectStyle} from '../../types/protocol.js';
import {cleanStyle} from '../message/clean-metadata.js';
import {expectList, expectRecord, expectText} from './fault.js';

export function readClasses(value: unknown): readonly string[] | null {
  if (typeof value === 'string') return [value];
  const list = expectList('classes', value);
  const classes: string[] = [];
  for (let i = 0; i < list.length; i++) classes.push(expectText('a class', list[i]));
  return classes.length > 0 ? classes : null;
}

export function readStyle(value: unknown): ObjectStyle {
  return cleanStyle(expectRecord('style', value));
}
