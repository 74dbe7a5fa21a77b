/** The page's query, which is all that a link to a moment of a log needs. */

export type Link = {
  /** As it was given, so a relative URL stays relative. Null is the simulated drive. */
  log: string | null;
  tiles: string | null;
  time: number | null;
};

export function readLink(search: string): Link {
  const query = new URLSearchParams(search);
  const time = Number(query.get('t')?.trim() || Number.NaN);
  return {
    log: query.get('log')?.trim() || null,
    tiles: query.get('tiles')?.trim() || null,
    time: Number.isFinite(time) ? time : null
  };
}

/** `page` with the link as its query. */
export function writeLink(page: string, {log, tiles, time}: Link): string {
  const url = new URL(page);
  url.search = Object.entries({log, tiles, t: time})
    .filter(([, value]) => value !== null)
    // A query may hold these two as they are, which keeps the link readable.
    .map(
      ([name, value]) =>
        `${name}=${encodeURIComponent(`${value}`).replace(/%2F|%3A/g, decodeURIComponent)}`
    )
    .join('&');
  return url.href;
}

/** An address without its query or credentials, which may be secret and are never a name. */
export function withoutSecrets(address: string): string {
  return address.replace(/[?#].*/, '').replace(/^(\w+:\/\/)[^/]*@/, '$1');
}
