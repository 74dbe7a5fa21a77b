/**
 * Why reading or writing stopped. `code` is stable, for programs; `message` is for people.
 *
 * @example
 * catch (error) {
 *   if (error instanceof XVIZError && error.code === 'truncated') offerRepair();
 * }
 */
export class XVIZError extends Error {
  override readonly name = 'XVIZError';
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The words of anything that was thrown. */
export function describeError(error: unknown): string {
  const {message, cause} = Object(error) as {message?: unknown; cause?: unknown};
  if (typeof message !== 'string') return String(error);
  // fetch says only "fetch failed", and keeps the reason in `cause`.
  return message === 'fetch failed' && cause ? describeError(cause) : message;
}
