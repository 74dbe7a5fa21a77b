/** The `config_update` that sets one value, named by a JSON pointer (RFC 6901). */
export function toConfigUpdate(pointer: string, value: unknown): Record<string, unknown> {
  const keys = pointer.replace(/^\//, '').split('/');
  return keys
    .map(key => key.replaceAll('~1', '/').replaceAll('~0', '~'))
    .reduceRight((inner, key) => ({[key]: inner}), value) as Record<string, unknown>;
}
