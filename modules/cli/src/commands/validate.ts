import {readFile} from 'node:fs/promises';
import {XVIZError} from '@xviz-loaders/xviz';
import {readAsWritten} from '@xviz-loaders/xviz/internal';
import {defineCommand, UsageError} from '../command.js';
import {readStored} from '../logs/read-log.js';
import {DURATION_OPTION, type OpenedLog, readToEnd} from '../logs/read-to-end.js';
import {formatCount} from '../terminal/format.js';
import {Repeats} from '../terminal/repeats.js';
import type {Terminal} from '../terminal/terminal.js';
import {checkMessage, type Finding} from '../validate/check-message.js';
import {isSchemaName, SCHEMAS} from '../validate/schemas/index.js';
import {validateXVIZ} from '../validate/validate-xviz.js';

const SHOWN_OF_A_KIND = 3;

/** `place` is absent for a fault of the log itself, whose words then say where it is. */
type Checked = {place?: string; findings: Finding[]};
/** Resolves to false when nobody reads the report any more. */
type Report = (checked: Checked) => Promise<boolean>;

export const command = defineCommand({
  operands: ['<log>'],
  description:
    "Checks each message against the protocol's schemas, and lists what a loader would skip.\n" +
    'Exits with 1 if there is any fault.',
  options: {
    all: {help: `List every fault, and not just the first ${SHOWN_OF_A_KIND} of each kind`},
    json: {help: 'Print every fault as a line of JSON'},
    schema: {value: 'name', help: 'Check a JSON file that holds a part of a message'},
    ...DURATION_OPTION
  },
  examples: [
    'xviz validate ./drive',
    'xviz validate ./drive --json | jq -r .code | sort | uniq -c',
    'xviz validate panel.json --schema declarative-ui/panel'
  ],
  endsAtOnce: true,

  async run({operands: [log], options, terminal, signal}) {
    const repeats = new Repeats(SHOWN_OF_A_KIND);
    let faults = 0;
    let messages = 0;
    const report: Report = async ({place, findings}) => {
      if (place !== undefined) messages++;
      for (const finding of findings) {
        faults++;
        const words = [place, finding.path, finding.message].filter(Boolean).join(': ');
        if (!options.json && !options.all && !repeats.admit(words)) continue;
        const line = options.json ? JSON.stringify({place, ...finding}) : words;
        if (!(await terminal.print(line))) return false;
      }
      return true;
    };

    if (options.schema !== undefined) await report(await checkPart(log, options.schema));
    else
      await readToEnd(log, {options, terminal, signal}, opened =>
        checkLog(opened, report, terminal)
      );

    if (!options.json) {
      const found = faults > 0 ? formatCount(faults, 'fault') : 'No faults';
      const hidden = repeats.hidden > 0 ? `; --all lists the other ${repeats.hidden}` : '';
      await terminal.print(`${found} in ${formatCount(messages, 'message')}${hidden}`);
    }
    return faults > 0 ? 1 : 0;
  }
});

async function checkLog({source, signal}: OpenedLog, report: Report, terminal: Terminal) {
  const findings: Finding[] = [];
  const onDiagnostic = (diagnostic: Finding): number => findings.push(diagnostic);
  try {
    for await (const {message, name, fraction} of readStored(source, {signal, onDiagnostic})) {
      if (!(await report({findings: findings.splice(0)}))) return;
      if (!(await report({place: name, findings: checkMessage(message)}))) return;
      terminal.showProgress(fraction, name);
    }
  } catch (error) {
    if (!(error instanceof XVIZError && error.code === 'truncated')) throw error;
    onDiagnostic({code: error.code, message: error.message});
  }
  await report({findings});
}

async function checkPart(path: string, schema: string): Promise<Checked> {
  if (!isSchemaName(schema)) {
    throw new UsageError(`--schema takes one of ${Object.keys(SCHEMAS).join(', ')}`);
  }
  return {place: path, findings: validateXVIZ(readAsWritten(await readFile(path)), schema)};
}
