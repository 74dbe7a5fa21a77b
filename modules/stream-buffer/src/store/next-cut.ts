import type {Store} from './store.js';

/**
 * The range to keep so that only what is farthest from the playhead goes. It always includes the
 * playhead. Null when only one timeslice is left, beside values that are still in force.
 */
export function nextCut(store: Store, playhead: number): [start: number, end: number] | null {
  const {ordinary, unsettledFrom, heldUntil} = store;
  const {first, last, length} = ordinary;
  const hasRewrites = unsettledFrom <= playhead && unsettledFrom < Infinity;
  const front = Math.min(first, unsettledFrom);
  const back = Math.max(last, heldUntil);
  const canCutFront = hasRewrites || (first < playhead && length > 1);
  const canCutBack = back > playhead && (length > 1 || back > last);

  if (canCutBack && (!canCutFront || back - playhead >= playhead - front)) {
    return [-Infinity, Math.max(playhead, back > last ? last : ordinary.timeAt(length - 2))];
  }
  if (!canCutFront) return null;
  return [Math.min(playhead, unsettledFrom <= first ? first : ordinary.timeAt(1)), Infinity];
}
