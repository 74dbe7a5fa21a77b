import {XVIZWriter} from '@xviz-loaders/xviz';
import {defineCommand} from '../command.js';
import {readSelected} from '../logs/read-log.js';
import {DURATION_OPTION, readToEnd} from '../logs/read-to-end.js';
import {resolveSelection, SELECTION_OPTIONS} from '../logs/selection.js';
import {SelectionTally} from '../logs/selection-tally.js';

export const command = defineCommand({
  operands: ['<log>'],
  description:
    'Prints each message as one line of JSON, the metadata first. The output is a log too.',
  options: {...SELECTION_OPTIONS, ...DURATION_OPTION},
  examples: [
    'xviz dump ./drive | head -1 | jq .data.streams',
    'xviz dump ./drive --streams /vehicle_pose --end +2',
    'xviz dump ./drive > drive.jsonl'
  ],
  endsAtOnce: true,

  run: ({operands: [location], options, terminal, signal}) =>
    readToEnd(location, {options, terminal, signal}, async ({source, signal}) => {
      const onDiagnostic = terminal.warn;
      const selection = await resolveSelection(options, source);
      const tally = new SelectionTally(selection);
      const entries = readSelected(source, {signal, onDiagnostic}, selection);
      for await (const {message, summary} of entries) {
        const line = XVIZWriter.encodeTextSync(message, {xviz: {onDiagnostic}});
        if (!(await terminal.print(line))) return 0;
        tally.add(summary.update);
      }
      (await tally.check(options, source)).forEach(onDiagnostic);
      return 0;
    })
});
