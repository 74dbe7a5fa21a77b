import {type Diagnostic, XVIZError} from '@xviz-loaders/xviz';

/** The faults of one message, as against those of the disk or the network. */
const REFUSALS = ['malformed', 'unsupported', 'limit'];

/** Runs `use`. If it refuses the message, that is told and the log goes on. */
export async function skipRefused(
  name: string,
  onDiagnostic: (diagnostic: Diagnostic) => void,
  use: () => unknown
): Promise<boolean> {
  try {
    await use();
    return true;
  } catch (error) {
    if (!(error instanceof XVIZError && REFUSALS.includes(error.code))) throw error;
    onDiagnostic({code: error.code, message: `${name}: ${error.message}; message skipped`});
    return false;
  }
}
