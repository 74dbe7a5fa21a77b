#!/usr/bin/env node
// Committed, because npm links a command only if its file exists at install time, before any build.
import {existsSync} from 'node:fs';

const entry = new URL('../dist/main.js', import.meta.url);
if (existsSync(entry)) {
  const {main} = await import(entry);
  process.exitCode = await main(process.argv.slice(2));
} else {
  console.error('xviz: not built yet; run `npm run build`');
  process.exitCode = 1;
}
