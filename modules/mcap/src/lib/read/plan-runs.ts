/** Groups the pieces that a read needs into runs, each of which is one request. */
import type {Piece} from '../index/log-index.js';

export type Run = {offset: number; end: number; pieces: Piece[]};

const MAX_RUN_BYTES = 4 * 2 ** 20;

/** The bytes worth reading to save a request: about a round trip's, but a small part of the file. */
const getSlack = (fileSize: number): number => Math.min(512 * 1024, Math.max(8192, fileSize / 400));

/** Runs start small and double, so that the first frame comes soon and a long read is efficient. */
export function planInOrder(pieces: readonly Piece[], fileSize: number, isWhole: boolean): Run[] {
  const slack = getSlack(fileSize);
  const runs: Run[] = [];
  // A read of the whole log is no seek, so it need not start as small.
  let most = isWhole ? MAX_RUN_BYTES / 8 : slack / 2;
  for (const piece of pieces) {
    const run = runs.at(-1);
    const end = piece.offset + piece.length;
    if (run && piece.offset - run.end <= slack / 8 && end - run.offset <= most) {
      run.pieces.push(piece);
      run.end = end;
    } else {
      runs.push({offset: piece.offset, end, pieces: [piece]});
      most = Math.min(most * 2, MAX_RUN_BYTES);
    }
  }
  return runs;
}

/** For pieces that are all needed at once: bridges the narrowest gaps, while the slack lasts. */
export function planScattered(pieces: readonly Piece[], fileSize: number): Run[] {
  const sorted = pieces.toSorted((a, b) => a.offset - b.offset);
  const gaps = sorted.slice(1).map((piece, before) => ({
    piece,
    width: piece.offset - sorted[before].offset - sorted[before].length
  }));
  let slack = getSlack(fileSize);
  const joined = new Set<Piece>();
  for (const {piece, width} of gaps.sort((a, b) => a.width - b.width)) {
    slack -= width;
    if (slack >= 0) joined.add(piece);
  }

  const runs: Run[] = [];
  for (const piece of sorted) {
    const end = piece.offset + piece.length;
    let run = runs.at(-1);
    if (!run || !joined.has(piece) || end - run.offset > MAX_RUN_BYTES) {
      run = {offset: piece.offset, end, pieces: []};
      runs.push(run);
    }
    run.pieces.push(piece);
    run.end = Math.max(run.end, end);
  }
  return runs;
}
