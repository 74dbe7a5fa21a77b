import {
  anyObject,
  byType,
  closed,
  listOf,
  number,
  oneOf,
  rule,
  someOf,
  text,
  where
} from './basics.js';
import {metadata} from './metadata.js';
import {streamSet} from './stream-set.js';

const VERSION = /^\d+\.\d+\.\d+(?:-[\w.-]+)?(?:\+[\w.-]+)?$/;

const start = where(
  closed(
    {
      version: rule(
        'a version such as 2.0.0',
        value => typeof value === 'string' && VERSION.test(value)
      )
    },
    {
      profile: text,
      session_type: oneOf('LIVE LOG UNBUFFERED_LOG'),
      message_format: oneOf('JSON BINARY'),
      log: text
    }
  ),
  ({session_type: type, log}) =>
    log === undefined
      ? (type === 'LOG' || type === 'UNBUFFERED_LOG') && `a ${type} session needs log`
      : type === 'LIVE' && 'a LIVE session takes no log'
);

/** The data of each message, by its type without the `xviz/`. */
export const MESSAGES = {
  metadata,
  state_update: closed({
    update_type: oneOf('COMPLETE_STATE INCREMENTAL PERSISTENT SNAPSHOT'),
    updates: someOf(streamSet)
  }),
  start,
  error: closed({message: text}),
  transform_log: closed(
    {id: text},
    {start_timestamp: number, end_timestamp: number, desired_streams: listOf(text)}
  ),
  transform_log_done: closed({id: text}),
  transform_point_in_time: closed(
    {id: text, query_timestamp: number},
    {desired_streams: listOf(text)}
  ),
  reconfigure: closed({update_type: oneOf('DELTA FULL'), config_update: anyObject})
};

const customType = rule(
  'a type of the protocol, or one outside xviz/',
  type => typeof type === 'string' && !type.startsWith('xviz/')
);
const customData = rule('an object', data => typeof data === 'object' && data !== null);

export const envelope = byType(
  Object.fromEntries(
    Object.entries(MESSAGES).map(([name, data]) => [`xviz/${name}`, closed({type: text, data})])
  ),
  closed({type: customType, data: customData})
);
