import type {DefaultProps, LayerProps} from '@deck.gl/core';
import {Tile3DLayer, type Tile3DLayerProps} from '@deck.gl/geo-layers';
import {type Loader, type LoaderOptions, setLoaderOptions} from '@loaders.gl/core';
import {getDecoderOptions} from './decoders.js';
import {repairMaterial} from './repair-material.js';
import {createTileFetch} from './tile-fetch.js';
import {VisibleMeshExtension} from './visible-mesh-extension.js';

/** Where compressed 3D Tiles look for decoders if nobody says. They have no plain form to fall back on. */
const DEFAULT_DECODER_URL = 'decoders/';
const VISIBLE_MESH = new VisibleMeshExtension();

type OwnProps = {
  /** Sent as `?token=` with every request to the server of `data`. */
  token?: string | null;
  /**
   * The folder that `xviz-copy-decoders` filled. With it, I3S uses Draco geometry and compressed
   * textures. Without it, I3S uses the plain ones.
   */
  decoderUrl?: string | null;
};

/** The props of `BackdropLayer`: those of `Tile3DLayer`, and two more. */
export type BackdropLayerProps = Omit<Tile3DLayerProps, 'loader'> & OwnProps & {loader?: Loader};

type Internals = {_loadTileset(this: unknown, url: string): Promise<void>};

/**
 * A `Tile3DLayer` for the city around a drive. It draws I3S on deck.gl 9.4, sends a token with every
 * request, fetches nothing from a CDN, and tells `onError` when the layer cannot be opened.
 *
 * @example
 * const city = new BackdropLayer({data: `${service}/SceneServer/layers/0`, loader: I3SLoader, token});
 * deck.setProps({layers: [city, new XVIZLayer({data: player})]});
 */
export class BackdropLayer extends Tile3DLayer<unknown, Required<OwnProps>> {
  static override layerName = 'BackdropLayer';
  static override defaultProps = {token: null, decoderUrl: null} as DefaultProps<
    Tile3DLayerProps & OwnProps
  >;

  // Only for its types: Tile3DLayer's own types refuse I3SLoader.
  constructor(...props: Partial<BackdropLayerProps>[]) {
    super(...(props as Partial<Tile3DLayerProps>[]));
  }

  protected override getSubLayerProps(props: {id?: string} = {}): LayerProps {
    const inherited = super.getSubLayerProps(props);
    if (props.id === 'mesh') inherited.extensions = [...inherited.extensions, VISIBLE_MESH];
    return inherited;
  }

  #getLoadOptions(url: string): LoaderOptions {
    const {token, decoderUrl, loader, loaders} = this.props;
    const {fetch, ...given} = this.props.loadOptions ?? {};
    const {token: i3sToken, ...i3s} = given.i3s ?? {};
    const core = {
      ...given.core,
      fetch: createTileFetch(url, token ?? i3sToken, given.core?.fetch ?? fetch)
    };
    const decoders = getDecoderOptions(decoderUrl ?? DEFAULT_DECODER_URL, this.context.device);
    if (([loaders[0] ?? loader].flat()[0] as Loader).id !== 'i3s') {
      return {...decoders, ...given, core: {...decoders.core, ...core}};
    }

    // I3SLoader passes none of its options on to the decoders, which leaves the global ones.
    if (decoderUrl) setLoaderOptions(decoders);
    const canDecode = Boolean(decoderUrl);
    return {
      ...given,
      tileset: {
        ...given.tileset,
        contentLoader: async (tile: Parameters<typeof repairMaterial>[0]) => {
          repairMaterial(tile);
          await given.tileset?.contentLoader?.(tile);
        }
      },
      // Its own worker would take the texture requests out of reach of the token.
      core: {...core, worker: false},
      i3s: {useDracoGeometry: canDecode, useCompressedTextures: canDecode, ...i3s}
    };
  }

  static {
    // Tile3DLayer reads `props.loadOptions` directly, and lets a failure go unhandled.
    const load = (Tile3DLayer.prototype as unknown as Internals)._loadTileset;
    (BackdropLayer.prototype as unknown as Internals)._loadTileset = async function (url) {
      const layer = this as BackdropLayer;
      try {
        const loadOptions = {value: layer.#getLoadOptions(url)};
        const props = Object.create(layer.props, {loadOptions});
        await load.call(Object.create(layer, {props: {value: props}}), url);
      } catch (error) {
        layer.raiseError(error as Error, `loading the tiles of ${layer.id}`);
      }
    };
  }
}
