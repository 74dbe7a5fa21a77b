import {type Diagnostic, XVIZError} from '@xviz-loaders/xviz';
import {defineCommand} from '../command.js';
import {withLog} from '../logs/open-log.js';
import {OUTPUT_OPTIONS, openOutput, parseFormat} from '../logs/open-output.js';
import {readSelected} from '../logs/read-log.js';
import {resolveSelection, SELECTION_OPTIONS} from '../logs/selection.js';
import {SelectionTally} from '../logs/selection-tally.js';
import {skipRefused} from '../logs/skip-refused.js';
import {formatCount} from '../terminal/format.js';

export const command = defineCommand({
  operands: ['<log>', '<out>'],
  description:
    'Writes a log, or a part of it, as a frame folder, which appears only when it is whole.\n' +
    'A part keeps the persistent updates from before its start.',
  options: {
    ...OUTPUT_OPTIONS,
    ...SELECTION_OPTIONS,
    strict: {help: 'Fail, and write nothing, if there is any warning'}
  },
  examples: [
    'xviz convert 2011_09_26/2011_09_26_drive_0005_sync ./drive',
    'xviz convert ./drive ./drive-pb --format protobuf',
    'xviz convert ./drive ./clip --start +5 --end +10 --streams /vehicle_pose,/lidar/points'
  ],

  async run({operands: [log, out], options, terminal, signal}) {
    const format = parseFormat(options.format);
    let warnings = 0;
    const onDiagnostic = (diagnostic: Pick<Diagnostic, 'message'>): void => {
      warnings++;
      terminal.warn(diagnostic);
    };
    const checkStrict = (): void => {
      if (options.strict && warnings > 0) {
        throw new XVIZError('strict', 'nothing was written, because of --strict');
      }
    };

    return withLog(log, signal, async source => {
      const selection = await resolveSelection(options, source);
      const tally = new SelectionTally(selection);
      const entries = readSelected(source, {signal, onDiagnostic}, selection);
      const output = await openOutput(out, {format, force: Boolean(options.force), onDiagnostic});
      let written = 0;
      try {
        for await (const {message, name, summary, fraction} of entries) {
          if (await skipRefused(name, onDiagnostic, () => output.write(message))) {
            written++;
            tally.add(summary.update);
          }
          checkStrict();
          terminal.showProgress(fraction, formatCount(tally.frames, 'frame'));
        }
        (await tally.check(options, source)).forEach(onDiagnostic);
        if (written === 0) throw new XVIZError('empty-log', `${log} holds nothing to write`);
        checkStrict();
        signal.throwIfAborted();
        await output.commit();
      } finally {
        await output.discard();
      }
      terminal.finish();
      await terminal.print(`Wrote ${formatCount(tally.frames, 'frame')} to ${out}`);
      return 0;
    });
  }
});
