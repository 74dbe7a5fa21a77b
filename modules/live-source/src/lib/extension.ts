/**
 * What `XVIZLiveSource` and `XVIZServer` say to each other beyond the protocol. The client offers
 * it in the URL and uses it only once the server has, so other clients and servers never meet it.
 */
import type {TimeRange} from '@xviz-loaders/xviz';

export const EXTENSION_PARAM = 'xviz_loaders';

export const EXTENSION = {
  /** Server: at once on connecting, and in answer to `ping`. */
  alive: 'xviz-loaders/alive',
  /** Server: the `SessionFacts`, just before the metadata. */
  session: 'xviz-loaders/session',
  /** Server: a `Diagnostic` of its source. */
  diagnostic: 'xviz-loaders/diagnostic',
  /** Server: `{count}` more live updates were dropped. */
  dropped: 'xviz-loaders/dropped',
  /** Client: a browser cannot send a WebSocket ping. */
  ping: 'xviz-loaders/ping',
  /** Client: `{id, query_timestamp, start_timestamp}`, answered as `readHistory` would. */
  history: 'xviz-loaders/history',
  /** Client: `{id, count}` updates of a request are consumed. A browser cannot pause a socket. */
  ack: 'xviz-loaders/ack',
  /** Client: `{id}` is no longer wanted. Its done message still comes. */
  cancel: 'xviz-loaders/cancel'
} as const;

export type SessionType = 'LIVE' | 'LOG';

export type SessionFacts = {type: SessionType; range: TimeRange | null; hasMetadata: boolean};
