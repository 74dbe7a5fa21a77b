import {type Diagnostic, XVIZError, XVIZLoader, type XVIZMessage} from '@xviz-loaders/xviz';
import {
  encodeMessage,
  getMessageFormat,
  isRecord,
  readAsWritten,
  summarizeMessage
} from '@xviz-loaders/xviz/internal';
import {isSchemaName} from './schemas/index.js';
import {validateXVIZ} from './validate-xviz.js';

/** A schema fault, which has a `path`, or one of the loader's diagnostics. */
export type Finding = Diagnostic & {path?: string};

/** What the schema refuses in a message, and then what the loader would have to skip. */
export function checkMessage(message: XVIZMessage): Finding[] {
  try {
    const {type} = summarizeMessage(message);
    const diagnostics = type === 'xviz/state_update' ? findDiagnostics(message) : [];
    return [...findSchemaFaults(message, type), ...diagnostics];
  } catch (error) {
    if (error instanceof XVIZError) return [{code: error.code, message: error.message}];
    throw error;
  }
}

function findSchemaFaults(message: XVIZMessage, type: string): Finding[] {
  const written = readAsWritten(message);
  const bareSchema = type.replace('xviz/', 'session/');
  const hasEnvelope = isRecord(written) && written.type === type;
  const faults = validateXVIZ(
    written,
    !hasEnvelope && isSchemaName(bareSchema) ? bareSchema : 'envelope'
  );
  // Protobuf cannot tell a field that is missing from one that is zero or empty.
  const isProtobuf = getMessageFormat(message) === 'protobuf';
  return isProtobuf ? faults.filter(fault => fault.code !== 'missing-field') : faults;
}

function findDiagnostics(message: XVIZMessage): Diagnostic[] {
  const bytes = getMessageFormat(message) ? message : encodeMessage(message, 'glb');
  return XVIZLoader.parseSync(bytes as ArrayBuffer).diagnostics;
}
