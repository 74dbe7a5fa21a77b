import type {MCAPSource} from '@xviz-loaders/mcap';
import {defineCommand} from '../command.js';
import {formatInfo} from '../info/format-info.js';
import {LogSurvey} from '../info/log-survey.js';
import {readSelected} from '../logs/read-log.js';
import {DURATION_OPTION, readToEnd} from '../logs/read-to-end.js';
import {skipRefused} from '../logs/skip-refused.js';
import {formatCount} from '../terminal/format.js';

export const command = defineCommand({
  operands: ['<log>'],
  description:
    "Reads a log, and shows its time range, its frames, and each stream's kind, rate and size.",
  options: {json: {help: 'Print one JSON object'}, ...DURATION_OPTION},
  examples: [
    'xviz info ./drive',
    'xviz info ws://localhost:8081 --duration 5',
    "xviz info https://example.com/drive/ --json | jq -r '.streams[].name'"
  ],

  run: ({operands: [location], options, terminal, signal}) =>
    readToEnd(location, {options, terminal, signal}, async ({log, source, signal}) => {
      const survey = new LogSurvey();
      const onDiagnostic = terminal.warn;
      for await (const {message, name, fraction} of readSelected(source, {signal, onDiagnostic})) {
        await skipRefused(name, onDiagnostic, () => survey.add(message));
        terminal.showProgress(fraction, formatCount(survey.frames, 'frame'));
      }
      const info = survey.finish();
      if (log.kind === 'mcap') {
        const {byteLength, chunkCount, compression, isIndexed} = await (
          source as MCAPSource
        ).getInfo();
        info.mcap = {bytes: byteLength, chunks: chunkCount, compression, indexed: isIndexed};
      }
      const lines = options.json ? JSON.stringify(info, null, 2).split('\n') : formatInfo(info);
      terminal.finish();
      for (const line of lines) if (!(await terminal.print(line))) break;
      return 0;
    })
});
