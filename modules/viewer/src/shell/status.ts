/** The state of a session, and what went wrong with it, in words. */
import type {XVIZError} from '@xviz-loaders/xviz';
import type {Session} from '../state/session.js';

export type Status = {words: string; tone: 'good' | 'busy' | 'warning' | 'bad' | 'plain'};

const TASKS = {open: 'Opening', frame: 'Loading', backfill: 'Reading earlier data'};

export function getStatus({state}: Session): Status {
  const connection = state.connection.value;
  const progress = state.progress.value;
  if (state.error.value)
    return {words: state.frame.value ? 'Stopped by an error' : 'Not opened', tone: 'bad'};
  if (connection === 'retrying') return {words: 'Reconnecting', tone: 'warning'};
  if (connection === 'connecting' && !state.timeRange.value)
    return {words: 'Connecting', tone: 'busy'};
  if (state.isLive.value && connection) {
    if (connection === 'closed') return {words: 'Session ended', tone: 'plain'};
    if (connection === 'connecting') return {words: 'Reconnecting', tone: 'warning'};
    if (!state.frame.value) return {words: 'Connected, waiting for data', tone: 'busy'};
    return state.isFollowing.value
      ? {words: 'Live', tone: 'good'}
      : {words: 'Connected, behind live', tone: 'plain'};
  }
  if (progress) {
    const percent = progress.fraction ? ` ${Math.round(100 * progress.fraction)}%` : '';
    return {words: `${TASKS[progress.task]}${percent}`, tone: 'busy'};
  }
  if (!state.frame.value) return {words: 'No frames', tone: 'plain'};
  return {words: connection ? 'Connected' : 'Ready', tone: 'good'};
}

const WHAT_OPENS =
  'The viewer opens a folder of frames, an MCAP file or a file of messages, in XVIZ version 2.';

const EXPLANATIONS: Record<string, [title: string, advice: string]> = {
  'bad-address': [
    'That is not the address of a log',
    'To open a file on this computer, drop it here.'
  ],
  'not-found': [
    'There is no log there',
    'A log’s folder has the files 0-frame.json, 1-frame and 2-frame.'
  ],
  'not-xviz': ['That is not an XVIZ log', WHAT_OPENS],
  malformed: ['The log cannot be read', WHAT_OPENS],
  truncated: ['The log is cut short', 'It may still be being written or copied.'],
  'fetch-failed': [
    'The log cannot be reached',
    'Check that its server is up, and allows requests from this page (CORS).'
  ],
  'connection-failed': [
    'The server cannot be reached',
    'Check that it is up, and allows this page’s origin.'
  ],
  'server-error': ['The server reported an error', '']
};

export function explainError({code, message}: XVIZError): {
  title: string;
  detail: string;
  advice: string;
} {
  const [title, advice] = EXPLANATIONS[code] ?? ['The log cannot be read', ''];
  return {title, detail: message, advice};
}
