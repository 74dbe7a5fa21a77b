/**
 * What the test does with a block. A comment on the line above the fence changes the default:
 *
 *     <!-- example: browser -->          runs in Chromium, as all that imports deck.gl or a layer does
 *     <!-- example: serves /path -->     does not end; a client must get metadata at that path
 *     <!-- example: not run: REASON -->  is still compiled, or checked for its flags and scripts
 *
 * It throws for a block that it could neither run nor excuse.
 */
export function plan(block) {
  const {place, language, mark, code} = block;
  const isScript = ['ts', 'js'].includes(language);
  const path = /^serves (\/\S*)$/.exec(mark)?.[1];
  const as = way => ({...block, isScript, way, path});

  if (/^not run: \S+ \S/.test(mark)) return as('not run');
  if (isScript && path) return as('server');
  if (isScript && mark === 'browser') return as('browser');
  if (mark) throw new Error(`${place}: "${mark}" is no mark for a ${language} block`);
  if (isScript) return as(/'@deck\.gl\/|'@xviz-loaders\/layers/.test(code) ? 'browser' : 'node');
  if (['sh', 'json', 'text'].includes(language)) return as(language);
  throw new Error(`${place}: a block must be ts, js, sh, json or text, or be marked as not run`);
}
