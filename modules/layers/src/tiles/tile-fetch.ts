import {XVIZError} from '@xviz-loaders/xviz';

type Fetch = (url: string, init?: RequestInit) => Promise<Response>;

/**
 * A fetch that adds the token, and the query of the layer's URL, to each request to that server.
 * loaders.gl leaves the one off its first request and the other off all the rest.
 *
 * @param given The `fetch` of the user's load options: a function, or what to pass to one.
 */
export function createTileFetch(
  layerUrl: string,
  token: string | null,
  given: Fetch | RequestInit | null | undefined
): Fetch {
  const base = new URL(layerUrl, document.baseURI);
  if (token) base.searchParams.set('token', token);

  return async (input, init) => {
    const url = new URL(input, document.baseURI);
    // A tileset may point at other servers, which have no business with the token.
    if (url.origin === base.origin) {
      for (const [name, value] of base.searchParams) {
        if (!url.searchParams.has(name)) url.searchParams.set(name, value);
      }
    }
    const response = await (typeof given === 'function'
      ? given(url.href, init)
      : fetch(url, {...init, ...given}));
    const isLayer = url.origin === base.origin && url.pathname === base.pathname;
    const problem = await findProblem(response, isLayer);
    // Without the query, since errors are shown and logged.
    if (problem) throw new XVIZError('fetch-failed', `${url.origin}${url.pathname}: ${problem}`);
    return response;
  };
}

async function findProblem(response: Response, isLayer: boolean): Promise<string | null> {
  if (!response.ok) return `the server answered ${response.status}`;
  if (!isLayer) return null;
  const layer = await response
    .clone()
    .json()
    .catch(() => null);
  if (!layer) return 'it is not JSON, so it is neither an I3S layer nor a tileset';
  // ArcGIS refuses with the status 200.
  if (layer.error) return `the server answered ${layer.error.code}: ${layer.error.message}`;
  if (['Point', 'PointCloud', 'Building'].includes(layer.layerType)) {
    return `I3S layers of the type ${layer.layerType} cannot be drawn; use 3DObject or IntegratedMesh`;
  }
  return null;
}
