/** The classes and the inline style of a primitive, and those that an annotation adds. */
import type {ObjectStyle, Visual} from '../../types/protocol.js';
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

export function readVisual(value: unknown): Visual {
  const visual = {...expectRecord('it', value)};
  const {style_classes: classes, inline_style: style} = visual;
  const base = expectRecord('base', visual.base ?? {});
  if (base.object_id != null) {
    visual.base = {...base, object_id: expectText('object_id', base.object_id)};
  }
  if (classes != null) visual.style_classes = readClasses(classes) ?? [];
  if (style != null) visual.inline_style = readStyle(style);
  return visual;
}
