import fc from 'fast-check';
import {encodeMessage} from '../../xviz/src/internal.js';
import {Backlog, Packet} from '../src/internal.js';
import {label, metadata, range, update} from './fixtures.js';

function drain(messages, options = {}) {
  // A lag below zero is always exceeded, so the reader is behind from the start.
  const backlog = new Backlog({maxLag: -1, maxBytes: Infinity, onDrop() {}, ...options});
  for (const message of messages) backlog.push(new Packet(JSON.stringify(message)));
  const left = [];
  for (let packet = backlog.take(); packet; packet = backlog.take()) left.push(packet.message);
  return left;
}
const labels = (messages, options) => drain(messages, options).map(label);
const marker = (time, streams, name) => update(time, streams, {no_data_streams: [name]});

test('a reader that keeps up gets a whole burst', () => {
  const burst = range(1, 500).map(time => update(time));
  expect(labels(burst, {maxLag: 3600})).toHaveLength(500);
});

test('a reader that is behind gets the latest value of each stream', () => {
  const messages = [update(1), update(2, ['/a', '/rare']), update(3), update(4, ['/b']), update(5)];
  expect(labels(messages)).toEqual(['2 /a /rare', '4 /b', '5 /a']);
});

test('metadata, persistent updates and unknown messages are never dropped', () => {
  const map = time => update(time, ['/map'], {type: 'PERSISTENT'});
  const messages = [map(1), update(1), metadata(), {type: 'app/note', data: 1}, map(2), update(2)];
  expect(labels(messages)).toEqual(['1 /map', 'xviz/metadata', 'app/note', '2 /map', '2 /a']);
});

test('the empty markers of dropped updates come through, in one message', () => {
  const messages = [marker(1, ['/a'], '/b'), update(2), marker(3, ['/a'], '/c'), update(4)];
  expect(labels(messages)).toEqual(['1 -/b, 3 -/c', '4 /a']);
});

test('markers keep their place among the updates that stay', () => {
  const messages = [marker(1, [], '/b'), update(2, ['/rare']), marker(3, [], '/c'), update(4)];
  expect(labels(messages)).toEqual(['1 -/b', '2 /rare', '3 -/c', '4 /a']);
});

test('a marker in every update does not make the backlog grow without end', () => {
  const left = labels(range(1, 1500).map(time => marker(time, ['/a'], '/b')));
  expect(left).toHaveLength(2);
  expect(left[0]).toMatch(/^1 -\/b, 1025 -\/b, .* 1499 -\/b$/);
});

test('a complete state is replaced only by another', () => {
  const complete = time => update(time, ['/a'], {type: 'COMPLETE_STATE'});
  expect(labels([complete(1), complete(2), update(3), update(4)])).toEqual(['2 /a', '4 /a']);
});

test('a value is not replaced by its link alone', () => {
  const links = {'/a': {target_pose: '/arm'}};
  const updates = [update(1, ['/a'], {links}), update(2, [], {links}), update(3, [], {links})];
  expect(labels(updates).map(label => label.split(' ')[0])).toEqual(['1', '3']);
});

test("a link is not replaced by its stream's next value", () => {
  const linked = update(1, ['/a'], {links: {'/a': {target_pose: '/arm'}}});
  expect(labels([linked, update(2), update(3)])).toEqual(['1 /a', '3 /a']);
});

test('a stray timestamp replaces nothing, but a clock that stays back does', () => {
  expect(labels([100, 100.1, 0.001].map(time => update(time)))).toEqual(['100.1 /a', '0.001 /a']);
  expect(labels([100, 1, 2].map(time => update(time)))).toEqual(['2 /a']);
});

test('past its size it drops even within the allowed lag, and counts the drops', () => {
  let dropped = 0;
  const options = {maxLag: 3600, maxBytes: 5000, onDrop: count => (dropped += count)};
  const messages = range(1, 20).map(time => update(time, ['/a'], {padding: 2000}));
  expect(labels(messages, options)).toEqual(['20 /a']);
  expect(dropped).toBe(19);
});

test('whatever is dropped, the final state and every marker stay the same', () => {
  const names = fc.subarray(['/a', '/b', '/c', '__proto__']);
  const type = fc.constantFrom('INCREMENTAL', 'INCREMENTAL', 'COMPLETE_STATE', 'PERSISTENT');
  const outcome = messages => {
    const [passing, kept] = [new Map(), []];
    for (const {data} of messages) {
      for (const {timestamp, primitives = {}, no_data_streams: emptied} of data.updates) {
        const isPersistent = data.update_type === 'PERSISTENT';
        if (isPersistent) kept.push(timestamp);
        if (data.update_type === 'COMPLETE_STATE') passing.clear();
        for (const name of isPersistent ? [] : Object.keys(primitives))
          passing.set(name, timestamp);
        for (const name of isPersistent ? [] : emptied) passing.delete(name);
        kept.push(...emptied.map(name => `${timestamp} ${name}`));
      }
    }
    return {passing: [...passing].sort(), kept};
  };
  const property = fc.property(fc.array(fc.tuple(names, names, type), {maxLength: 30}), specs => {
    const messages = specs.map(([streams, emptied, type], time) =>
      update(time, streams, {
        type,
        no_data_streams: emptied.filter(name => !streams.includes(name))
      })
    );
    expect(outcome(drain(messages).map(text => JSON.parse(text)))).toEqual(outcome(messages));
  });
  fc.assert(property, {seed: 5, numRuns: 300});
});

test.each(['json', 'glb', 'protobuf'])('a packet in %s knows its type', format => {
  const decoy = metadata({streams: {'xviz":{"type":"xviz/state_update"': {}}});
  const typeOf = message => new Packet(encodeMessage(message, format)).type;
  expect([update(1), decoy].map(typeOf)).toEqual(['xviz/state_update', 'xviz/metadata']);
});
