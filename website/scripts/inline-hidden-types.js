import {Converter, ReflectionKind} from 'typedoc';

/**
 * In `type Props = Shared & {…}`, a `Shared` that no entry exports would be a name with no page, and
 * its fields would be listed nowhere. This puts its definition in its place.
 */
export function inlineHiddenTypes(converter) {
  // Only when every entry is converted is it known which types have a page.
  converter.on(Converter.EVENT_RESOLVE_BEGIN, context => {
    context.setActiveProgram(context.programs[0]);
    for (const alias of context.project.getReflectionsByKind(ReflectionKind.TypeAlias)) {
      if (alias.type?.type !== 'intersection') continue;
      const [{type}] = context.getSymbolFromReflection(alias).declarations;
      for (const [index, part] of type.types?.entries() ?? []) {
        const definition = findHiddenDefinition(part, context);
        if (!definition) continue;
        const scope = context.withScope(alias.parent).withScope(alias);
        alias.type.types[index] = converter.convertType(scope, definition);
      }
    }
    context.setActiveProgram(undefined);
  });
}

function findHiddenDefinition({typeName}, context) {
  if (!typeName) return null;
  const symbol = context.resolveAliasedSymbol(context.getSymbolAtLocation(typeName));
  const [declaration] = symbol.declarations;
  const isOurs = !declaration.getSourceFile().fileName.includes('/node_modules/');
  const isHidden = isOurs && !context.getReflectionFromSymbol(symbol);
  return isHidden && !declaration.typeParameters ? declaration.type : null;
}
