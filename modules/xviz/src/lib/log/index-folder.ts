import type {LoaderContext} from '@loaders.gl/loader-utils';
import type {XVIZLoaderOptions} from '../../types/loader-options.js';
import type {Folder} from '../folder/folder.js';
import {type Fetch, httpFolder, splitURL} from '../folder/http-folder.js';
import {isSignal} from './read-options.js';

/** Core's `url` may also be a File's name, or the whole of a text input. */
const isURL = (text = ''): boolean => /^(?:[a-z][a-z\d+.-]*:|\.{0,2}\/|[\w.-]+\/)/i.test(text);

/** The folder of the index that loaders.gl is loading, or null when it came with no URL. */
export function findIndexFolder(
  options: XVIZLoaderOptions | undefined,
  context: LoaderContext | undefined
): Folder | null {
  const baseUrl = options?.core?.baseUrl ?? '';
  const url = [context?.url, baseUrl].find(isURL);
  if (!url || /^(?:data|blob):/.test(url)) return null;

  // `load` sets `baseUrl` to the file's own URL, where people set it to the folder's.
  const {base, name, query} = splitURL(url);
  const isFolder = url !== context?.url && name !== '' && !name.endsWith('.json');
  return httpFolder(isFolder ? `${base}${name}/${query}` : url, chooseFetch(url, options, context));
}

function chooseFetch(url: string, options?: XVIZLoaderOptions, context?: LoaderContext): Fetch {
  const custom = options?.core?.fetch;
  if (typeof custom === 'function') return custom as Fetch;
  // Given fetch options, core's own fetch drops our signal, and frames could not be cancelled.
  // But `parse` copies its options field by field, which ruins signals and Headers.
  const {signal, headers = {}} = custom ?? {};
  const isIntact = (!signal || isSignal(signal)) && (!custom?.headers || hasEntries(headers));
  if (custom && isIntact && /^https?:/.test(url)) {
    return (address, init) => fetch(address, {...custom, ...init});
  }
  return (context?.fetch as Fetch | undefined) ?? ((address, init) => fetch(address, init));
}

const hasEntries = (headers: HeadersInit): boolean => !new Headers(headers).keys().next().done;
