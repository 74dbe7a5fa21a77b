import {defineCommand} from '../command.js';
import {formatInfo} from '../info/format-info.js';
import {LogSurvey} from '../info/log-survey.js';
import {withLog} from '../logs/open-log.js';
import {readSelected} from '../logs/read-log.js';
import {skipRefused} from '../logs/skip-refused.js';
import {formatCount} from '../terminal/format.js';

export const command = defineCommand({
  operands: ['<log>'],
  description:
    "Reads a log, and shows its time range, its frames, and each stream's kind, rate and size.",
  options: {json: {help: 'Print one JSON object'}},
  examples: [
    'xviz info ./drive',
    "xviz info https://example.com/drive/ --json | jq -r '.streams[].name'"
  ],

  run: ({operands: [log], options, terminal, signal}) =>
    withLog(log, signal, async source => {
      const survey = new LogSurvey();
      const onDiagnostic = terminal.warn;
      for await (const {message, name, fraction} of readSelected(source, {signal, onDiagnostic})) {
        await skipRefused(name, onDiagnostic, () => survey.add(message));
        terminal.showProgress(fraction, formatCount(survey.frames, 'frame'));
      }
      const info = survey.finish();
      const lines = options.json ? JSON.stringify(info, null, 2).split('\n') : formatInfo(info);
      terminal.finish();
      for (const line of lines) if (!(await terminal.print(line))) break;
      return 0;
    })
});
