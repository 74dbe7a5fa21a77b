import {Deck} from '@deck.gl/core';
import {getFollowViewState, XVIZLayer} from '@xviz-loaders/layers';
import {XVIZPlayer} from '@xviz-loaders/player';
import {drive} from './layers-driver.js';

drive(({folder, times}) => {
  const player = new XVIZPlayer(`${folder}/0-frame.json`);
  const camera = {longitude: 0, latitude: 0, zoom: 20, pitch: 60};
  const onFrame = frame => deck.setProps({viewState: {...camera, ...getFollowViewState(frame)}});
  const deck = new Deck({
    parent: document.getElementById('app'),
    viewState: camera,
    layers: [new XVIZLayer({data: player, pickable: true, onFrame})]
  });
  return {seek: time => player.seek(time), isLoaded: () => player.buffer.size >= times.length};
});
