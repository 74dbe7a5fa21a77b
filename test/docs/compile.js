import {mkdirSync, writeFileSync} from 'node:fs';
import {createRequire} from 'node:module';
import {join} from 'node:path';
import {start} from './processes.js';

const TSC = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const compilerOptions = {
  strict: true,
  checkJs: true,
  noEmit: true,
  noUnusedLocals: true,
  verbatimModuleSyntax: true,
  skipLibCheck: true,
  target: 'ES2022',
  module: 'NodeNext',
  types: ['node']
};

/** What `tsc` says of each block, as it is written and against the built packages. */
export async function compile(blocks, world) {
  const folder = join(world.root, 'compiled');
  const files = blocks.map(({language}, index) => `${index}.m${language}`);
  mkdirSync(folder);
  for (const [index, {code}] of blocks.entries()) writeFileSync(join(folder, files[index]), code);
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({compilerOptions, files}));

  const {stdout, stderr} = await start(world, folder, process.execPath, [TSC]).done;
  const faults = new Map(blocks.map(block => [block, []]));
  for (const fault of `${stdout}${stderr}`.split(/\n(?=\S)/).filter(Boolean)) {
    const block = blocks[files.indexOf(fault.split('(')[0])];
    if (!block) throw new Error(`tsc failed: ${fault}`);
    faults.get(block).push(fault.replace(/^[^(]*/, '').trim());
  }
  return faults;
}
