/**
 * A controller that also aborts with any of `signals`. Aborting it lets go of them, so always do
 * so at the end. `AbortSignal.any` would leak here: Node 20 keeps what depends on a live signal.
 */
export function linkAbort(...signals: (AbortSignal | undefined)[]): AbortController {
  const controller = new AbortController();
  for (const signal of signals) {
    if (!signal) continue;
    const follow = (): void => controller.abort(signal.reason);
    if (signal.aborted) follow();
    if (controller.signal.aborted) break;
    signal.addEventListener('abort', follow);
    controller.signal.addEventListener('abort', () => signal.removeEventListener('abort', follow));
  }
  return controller;
}
