// Runs in the page: what the layer's tests use, as globals.
import * as core from '@deck.gl/core';
import {ClipExtension} from '@deck.gl/extensions';
import {ScatterplotLayer} from '@deck.gl/layers';
import {parseSync} from '@loaders.gl/core';
import {DemoSource} from '@xviz-loaders/demo';
import * as layers from '@xviz-loaders/layers';
import {MCAPSource} from '@xviz-loaders/mcap';
import {XVIZPlayer} from '@xviz-loaders/player';
import * as buffers from '@xviz-loaders/stream-buffer';
import {XVIZLoader} from '@xviz-loaders/xviz';
import * as stage from './layers-stage.js';

/** The frame after some stream sets, each at time 1 unless it says otherwise. */
function toFrame(updates, lookAhead = 0) {
  const data = {
    update_type: 'INCREMENTAL',
    updates: [updates].flat().map(set => ({timestamp: 1, ...set}))
  };
  const buffer = new buffers.XVIZStreamBuffer();
  for (const slice of parseSync(JSON.stringify({type: 'xviz/state_update', data}), XVIZLoader)
    .timeslices)
    buffer.insert(slice);
  const synchronizer = new buffers.StreamSynchronizer(buffer);
  synchronizer.setLookAheadTimeOffset(lookAhead);
  return synchronizer.setTime(1).getCurrentFrame();
}

/** From above, with north up, ten pixels to the metre, and `target` at pixel 100, 100. */
const fromAbove = (target = [0, 0, 0]) => ({
  views: new core.OrthographicView({flipY: false, near: -1000}),
  viewState: {target, zoom: Math.log2(10)}
});

/** Draws one stream set with the given declarations. */
async function show(update, streams = {}, {lookAhead, view = fromAbove(), ...props} = {}) {
  const layer = new layers.XVIZFrameLayer({
    frame: toFrame(update, lookAhead),
    metadata: {streams},
    pickable: true,
    ...props
  });
  await stage.draw({...view, layers: [layer]});
}

Object.assign(globalThis, core, layers, buffers, stage, {
  ClipExtension,
  ScatterplotLayer,
  DemoSource,
  MCAPSource,
  XVIZPlayer,
  toFrame,
  fromAbove,
  show
});
