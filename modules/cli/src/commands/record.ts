import type {XVIZLiveSource} from '@xviz-loaders/live-source';
import {XVIZError} from '@xviz-loaders/xviz';
import {defineCommand, UsageError} from '../command.js';
import {identifyLog} from '../logs/identify-log.js';
import {withLog} from '../logs/open-log.js';
import {OUTPUT_OPTIONS, type Output, openOutput, parseOutput} from '../logs/open-output.js';
import {readSelected} from '../logs/read-log.js';
import {closeAfter, DURATION_OPTION, parseDuration} from '../logs/read-to-end.js';
import {skipRefused} from '../logs/skip-refused.js';
import {isSocketURL} from '../parse-values.js';
import {formatCount} from '../terminal/format.js';
import type {Terminal} from '../terminal/terminal.js';

type Recording = {frames: number; failure?: unknown};

export const command = defineCommand({
  operands: ['<ws-url>', '<out>'],
  description:
    'Saves a session as a frame folder or an .mcap file, until it ends or you press Ctrl-C.\n' +
    'It waits for the server, and reconnects. If it is killed, an .mcap loses a second at most.',
  options: {...OUTPUT_OPTIONS, ...DURATION_OPTION},
  examples: [
    'xviz record ws://localhost:8081 run.mcap',
    'xviz record ws://localhost:8081/robot-7 ./run --duration 60'
  ],

  async run({operands: [url, out], options, terminal, signal}) {
    if (!isSocketURL(url)) throw new UsageError('<ws-url> must start with ws:// or wss://');
    const seconds = parseDuration(options.duration);
    const settings = {...parseOutput(out, options), isRecording: true, onDiagnostic: terminal.warn};
    const log = await identifyLog(url);
    const output = await openOutput(out, settings);
    try {
      const opening = {terminal, signal, waitsForServer: true};
      const {frames, failure} = await withLog(log, opening, source =>
        record(source as XVIZLiveSource, output, seconds, terminal)
      );
      if (frames === 0) {
        throw failure ?? new XVIZError('empty-log', 'no frame came, so nothing was written');
      }
      // A session cannot be had again, so what came before a failure is kept.
      await output.commit();
      terminal.finish();
      await terminal.print(`Wrote ${formatCount(frames, 'frame')} to ${out}`);
      if (failure) throw failure;
      return 0;
    } finally {
      await output.discard();
    }
  }
});

async function record(
  source: XVIZLiveSource,
  output: Output,
  seconds: number | undefined,
  terminal: Terminal
): Promise<Recording> {
  const recording: Recording = {frames: 0};
  const onDiagnostic = terminal.warn;
  // Ctrl-C closes the source, which ends the loop as the server's own close does.
  const {signal} = new AbortController();
  let cancel: (() => void) | undefined;
  try {
    for await (const {message, name, summary} of readSelected(source, {signal, onDiagnostic})) {
      cancel ??= closeAfter(source, seconds);
      const isWritten = await skipRefused(name, onDiagnostic, () => output.write(message));
      if (!isWritten || !summary.update) continue;
      if (++recording.frames === 1) terminal.tell('recording; Ctrl-C ends it');
      terminal.showProgress(undefined, formatCount(recording.frames, 'frame'));
    }
  } catch (error) {
    recording.failure = error;
  }
  cancel?.();
  const {dropped} = source.stats;
  if (dropped > 0) {
    const updates = formatCount(dropped, 'superseded update');
    onDiagnostic({message: `the recorder fell behind, and missed ${updates}`});
  }
  return recording;
}
