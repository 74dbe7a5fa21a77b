// The page's script for mcap.test.js.
import {load} from '@loaders.gl/core';
import {MCAPSource, XVIZMCAPLoader, XVIZMCAPWriter} from '@xviz-loaders/mcap';

Object.assign(globalThis, {load, MCAPSource, XVIZMCAPLoader, XVIZMCAPWriter});

globalThis.readAll = async (source, request) => {
  const result = {times: [], codes: []};
  const onDiagnostic = ({code}) => result.codes.push(code);
  for await (const {start} of source.read({...request, onDiagnostic})) result.times.push(start);
  return result;
};
