import type {Command} from './command.js';
import {COMMANDS} from './commands/index.js';
import {formatTable} from './terminal/format.js';

const EXAMPLES = [
  'xviz info ./drive',
  'xviz dump https://example.com/drive/ --streams /vehicle_pose | head',
  'xviz validate ./drive',
  'xviz convert 2011_09_26/2011_09_26_drive_0005_sync drive.mcap',
  'xviz view drive.mcap',
  'xviz serve drive.mcap --live',
  'xviz record ws://localhost:8081 run.mcap'
];

const section = (title: string, lines: string[]): string[] => [
  '',
  `${title}:`,
  ...lines.map(line => `  ${line}`)
];

export function getMainHelp(): string[] {
  return [
    'Usage: xviz <command> [options]',
    '',
    'A log is a frame folder, an MCAP file, a file of messages, the URL of any of those,',
    'a raw KITTI drive, or a ws:// address. A live session ends at Ctrl-C or after --duration.',
    ...section('Commands', formatTable([...COMMANDS].map(([name, {summary}]) => [name, summary]))),
    ...section('Examples', EXAMPLES),
    '',
    "`xviz <command> --help` lists a command's options, and `xviz --version` gives the version."
  ];
}

export function getCommandHelp(name: string, command: Command): string[] {
  const options = Object.entries(command.options).map(([option, {short, value, help}]) => [
    `${short ? `-${short}, ` : ''}--${option}${value ? ` <${value}>` : ''}`,
    help
  ]);
  return [
    `Usage: xviz ${[name, ...command.operands].join(' ')} [options]`,
    '',
    ...command.description.split('\n'),
    ...section('Options', formatTable([...options, ['-h, --help', 'Show this help']])),
    ...section('Examples', command.examples)
  ];
}
