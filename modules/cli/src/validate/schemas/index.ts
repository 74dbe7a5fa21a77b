import {matrix} from './basics.js';
import {envelope, MESSAGES} from './messages.js';
import {streamMetadata} from './metadata.js';
import {COMPONENTS, panel} from './panels.js';
import {PRIMITIVES, primitiveState, vector} from './primitives.js';
import * as core from './stream-set.js';
import {objectStyle, streamStyle, styleClass} from './style.js';

export const SCHEMAS = {
  envelope,
  'session/metadata': MESSAGES.metadata,
  'session/state_update': MESSAGES.state_update,
  'session/start': MESSAGES.start,
  'session/error': MESSAGES.error,
  'session/transform_log': MESSAGES.transform_log,
  'session/transform_log_done': MESSAGES.transform_log_done,
  'session/transform_point_in_time': MESSAGES.transform_point_in_time,
  'session/reconfigure': MESSAGES.reconfigure,
  'session/stream_metadata': streamMetadata,
  'core/stream_set': core.streamSet,
  'core/pose': core.pose,
  'core/primitive_state': primitiveState,
  'core/future_instances': core.futures,
  'core/timeseries_state': core.timeSeries,
  'core/value': core.scalar,
  'core/values': core.values,
  'core/variable': core.variable,
  'core/variable_state': core.variableState,
  'core/annotation_visual': core.visual,
  'core/annotation_state': core.annotationState,
  'core/ui_primitive_state': core.uiPrimitiveState,
  'primitives/circle': PRIMITIVES.circle,
  'primitives/image': PRIMITIVES.image,
  'primitives/point': PRIMITIVES.point,
  'primitives/polygon': PRIMITIVES.polygon,
  'primitives/polyline': PRIMITIVES.polyline,
  'primitives/stadium': PRIMITIVES.stadium,
  'primitives/text': PRIMITIVES.text,
  'ui-primitives/treetable': core.treeTable,
  'style/class': styleClass,
  'style/object_value': objectStyle,
  'style/stream_value': streamStyle,
  'declarative-ui/panel': panel,
  'declarative-ui/components/metric': COMPONENTS.METRIC,
  'declarative-ui/components/plot': COMPONENTS.PLOT,
  'declarative-ui/components/select': COMPONENTS.SELECT,
  'declarative-ui/components/table': COMPONENTS.TABLE,
  'declarative-ui/components/treetable': COMPONENTS.TREETABLE,
  'declarative-ui/components/video': COMPONENTS.VIDEO,
  'math/vector3x1': vector,
  'math/matrix3x3': matrix(3),
  'math/matrix4x4': matrix(4)
};

/** A message or a part of one, by the name that the protocol gives its schema. */
export type SchemaName = keyof typeof SCHEMAS;

export const isSchemaName = (name: string): name is SchemaName => Object.hasOwn(SCHEMAS, name);
