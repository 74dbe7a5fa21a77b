// Runs in the page: what the tests of tiles use, as globals.
import {MapView} from '@deck.gl/core';
import {I3SLoader} from '@loaders.gl/i3s';
import {DemoSource} from '@xviz-loaders/demo';
import * as layers from '@xviz-loaders/layers';
import {BackdropLayer} from '@xviz-loaders/layers/tiles';
import {XVIZPlayer} from '@xviz-loaders/player';
import * as stage from './layers-stage.js';

const tiles = new Set();

const backdrop = (name, props) =>
  new BackdropLayer({
    id: name,
    data: `/${name}/SceneServer/layers/0`,
    loader: I3SLoader,
    token: 'a b&c',
    onTileLoad: tile => tiles.add(tile.id.split('-')[0]),
    onTileError: (_, message) => stage.errors.push(message),
    ...props
  });

/** Draws until the tiles with these ids, and all others that were asked for, are in the picture. */
async function drawTiles(props, ids) {
  await stage.draw(props);
  await stage.until(() => stage.errors.length > 0 || ids.every(id => tiles.has(id)));
  const [{state}] = deck.props.layers;
  const isShown = id => state.tileset3d.selectedTiles.some(tile => tile.id.split('-')[0] === id);
  await stage.until(() => stage.errors.length > 0 || ids.every(isShown));
  await stage.draw();
}

Object.assign(globalThis, layers, stage, {
  MapView,
  BackdropLayer,
  DemoSource,
  XVIZPlayer,
  tiles,
  backdrop,
  drawTiles
});
