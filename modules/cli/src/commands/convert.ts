import {type Diagnostic, XVIZError} from '@xviz-loaders/xviz';
import {defineCommand} from '../command.js';
import {OUTPUT_OPTIONS, openOutput, parseOutput} from '../logs/open-output.js';
import {protectInput} from '../logs/protect-input.js';
import {readSelected} from '../logs/read-log.js';
import {DURATION_OPTION, readToEnd} from '../logs/read-to-end.js';
import {resolveSelection, SELECTION_OPTIONS} from '../logs/selection.js';
import {SelectionTally} from '../logs/selection-tally.js';
import {skipRefused} from '../logs/skip-refused.js';
import {formatCount} from '../terminal/format.js';

export const command = defineCommand({
  operands: ['<log>', '<out>'],
  description:
    'Writes a log, or a part of it, as a frame folder or, if <out> ends in .mcap, as one file.\n' +
    'It appears only when it is whole. A part keeps the persistent updates from before its start.',
  options: {
    ...OUTPUT_OPTIONS,
    ...SELECTION_OPTIONS,
    ...DURATION_OPTION,
    strict: {help: 'Fail, and write nothing, if there is any warning'}
  },
  examples: [
    'xviz convert 2011_09_26/2011_09_26_drive_0005_sync ./drive',
    'xviz convert ./drive drive.mcap --compression zstd',
    'xviz convert killed.mcap repaired.mcap',
    'xviz convert ./drive ./drive-pb --format protobuf',
    'xviz convert ./drive ./clip --start +5 --end +10 --streams /vehicle_pose,/lidar/points'
  ],

  async run({operands: [location, out], options, terminal, signal}) {
    const settings = parseOutput(out, options);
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

    return readToEnd(location, {options, terminal, signal}, async ({log, source, signal}) => {
      await protectInput(log, out);
      const selection = await resolveSelection(options, source);
      const tally = new SelectionTally(selection);
      const entries = readSelected(source, {signal, onDiagnostic}, selection);
      // Only a whole log that is stored has bytes to keep for every message.
      const isCopy =
        log.kind !== 'kitti' && Object.values(selection).every(part => part === undefined);
      const format = settings.format ?? (isCopy ? undefined : 'glb');
      const output = await openOutput(out, {...settings, format, onDiagnostic});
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
        if (written === 0) throw new XVIZError('empty-log', 'the log holds nothing to write');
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
