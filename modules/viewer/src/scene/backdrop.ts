/** I3S and 3D Tiles. This module is fetched only when there is a backdrop. */
import type {Layer} from '@deck.gl/core';
import {Tiles3DLoader} from '@loaders.gl/3d-tiles';
import {I3SLoader} from '@loaders.gl/i3s';
import {BackdropLayer} from '@xviz-loaders/layers/tiles';
import {isRecord} from '@xviz-loaders/xviz/internal';

/** Buildings with no texture are white, which would outshine the drive. */
const DIMMED: [number, number, number] = [128, 150, 190];

export type Backdrop = {credit: string; createLayer(onProblem: (error: Error) => void): Layer};

/** Tells by its content whether an address is a tileset, an I3S layer or an I3S service. */
export async function openBackdrop(address: string): Promise<Backdrop> {
  const url = new URL(address, location.href);
  const response = await fetch(url).catch(() => {
    throw new Error('its server is down, or does not allow requests from this page (CORS)');
  });
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  const content: unknown = await response.json().catch(() => null);
  const {asset, layers, layerType, error, copyrightText, textureSetDefinitions} = isRecord(content)
    ? content
    : ({} as Record<string, unknown>);
  if (isRecord(error)) throw new Error(`the server answered ${error.code}: ${error.message}`);

  if (!layerType && Array.isArray(layers) && !/\/layers\/\d+$/.test(url.pathname)) {
    url.pathname = url.pathname.replace(/\/?$/, `/layers/${Number(layers[0]?.id) || 0}`);
    return openBackdrop(url.href);
  }
  if (!layerType && !isRecord(asset))
    throw new Error('it is neither an I3S layer nor a 3D Tiles tileset');

  const credit = isRecord(asset) ? asset.copyright : copyrightText;
  const isTextured = Array.isArray(textureSetDefinitions) && textureSetDefinitions.length > 0;
  return {
    credit: typeof credit === 'string' ? credit : '',
    createLayer: onProblem =>
      new BackdropLayer({
        id: 'backdrop',
        data: url.href,
        loader: layerType ? I3SLoader : Tiles3DLoader,
        decoderUrl: 'decoders/',
        ...(!isTextured && {_getMeshColor: () => DIMMED}),
        onTileError: (_tile, message) => onProblem(new Error(`a tile did not load: ${message}`)),
        onError(problem) {
          onProblem(problem);
          return true;
        }
      })
  };
}
