import {createRequire} from 'node:module';
import {MESSAGE_TYPES} from '@xviz-loaders/xviz/internal';
import {encodeWithPeer} from '../../../test/support/peer-writer.js';
import {describeProtobuf} from '../src/lib/write/descriptor.ts';
import {collect, openWithCore, toMCAP, update} from './support/logs.js';

const require = createRequire(import.meta.url);
const {Enum, Root} = require('protobufjs');
const {FileDescriptorSet} = require('protobufjs/ext/descriptor');
const official = Root.fromJSON(require('@xviz/schema/dist/proto.v2.json')).resolveAll();

const toRoot = data => Root.fromDescriptor(FileDescriptorSet.decode(data)).resolveAll();

/** Decodes a file's messages as a generic tool does: by the schemas in it, and nothing else. */
async function decodeBySchema(messages) {
  const reader = await openWithCore(await toMCAP(messages));
  return (await collect(reader.readMessages())).map(({channelId, data}) => {
    const channel = reader.channelsById.get(channelId);
    const schema = reader.schemasById.get(channel.schemaId);
    expect([channel.messageEncoding, schema.encoding]).toEqual(['protobuf', 'protobuf']);
    const type = toRoot(schema.data).lookupType(schema.name);
    return [schema.name, type.toObject(type.decode(data), {enums: String})];
  });
}

test('a generic tool decodes protobuf messages, in an envelope or bare', async () => {
  const StateUpdate = official.lookupType('xviz.v2.StateUpdate');
  const bare = StateUpdate.encode({update_type: 2, updates: [{timestamp: 2}]}).finish();
  const metadata = {version: '2.0.0', log_info: {start_time: 1}};
  const decoded = await decodeBySchema([
    encodeWithPeer(metadata, 'protobuf'),
    encodeWithPeer(update(1), 'protobuf'),
    Buffer.concat([Buffer.from('PBE1'), bare])
  ]);
  const primitives = [{key: '/a', value: {circles: [{center: [1, 2, 0], radius: 3}]}}];
  expect(decoded).toMatchObject([
    ['xviz_mcap.v1.MetadataEnvelope', {type: 'xviz/metadata', data: {value: metadata}}],
    [
      'xviz_mcap.v1.StateUpdateEnvelope',
      {data: {value: {update_type: 'INCREMENTAL', updates: [{timestamp: 1, primitives}]}}}
    ],
    ['xviz_mcap.v1.StateUpdate', {update_type: 'INCREMENTAL', updates: [{timestamp: 2}]}]
  ]);
});

/** A type's numbers, names and wire types, without the names of types. */
function shapeOf(type, depth = 0) {
  if (type instanceof Enum) return Object.entries(type.values).filter(([, number]) => number > 0);
  // A Struct holds itself.
  if (depth > 9) return null;
  const shapeOfValue = field =>
    field.resolvedType ? shapeOf(field.resolvedType, depth + 1) : field.type;
  return Object.fromEntries(
    type.fieldsArray.map(field => {
      const isEntry = field.resolvedType?.name.endsWith('Entry');
      const rule = field.map || isEntry ? 'map' : field.repeated;
      const name = field.name.replace(/Value$/, '_value');
      return [
        field.id,
        [name, rule, shapeOfValue(isEntry ? field.resolvedType.fields.value : field)]
      ];
    })
  );
}

test.each([
  ['xviz/metadata', 'Metadata'],
  ['xviz/state_update', 'StateUpdate'],
  ['xviz/error', 'Error'],
  ['xviz/start', 'Start'],
  ['xviz/reconfigure', 'Reconfigure'],
  ['xviz/transform_log', 'TransformLog'],
  ['xviz/transform_log_done', 'TransformLogDone'],
  ['xviz/transform_point_in_time', 'TransformPointInTime']
])("the descriptor of %s has the fields of @xviz/schema's", (type, name) => {
  const ours = toRoot(describeProtobuf(name, MESSAGE_TYPES[type])).lookupType(
    `xviz_mcap.v1.${name}`
  );
  expect(shapeOf(ours)).toEqual(shapeOf(official.lookupType(`xviz.v2.${name}`)));
});
