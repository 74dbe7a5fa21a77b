import {readdirSync, readFileSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {Application, Comment, Converter, ReflectionKind} from 'typedoc';
import {inlineHiddenTypes} from './inline-hidden-types.js';
import {MODULES, PAGES} from './paths.js';

/** Writes a Markdown page for each public export, and `navigation.json`, which lists them. */
export async function writeAPIReference(out) {
  const entries = findEntries();
  const isPublic = ({name}) => !name.endsWith('/internal');
  const documented = entries.filter(isPublic);

  // With imports resolved to the source, a type from another package becomes a link to its page.
  const tsconfig = join(PAGES, 'tsconfig.api.json');
  const paths = Object.fromEntries(entries.map(({name, source}) => [name, [source]]));
  writeFileSync(
    tsconfig,
    JSON.stringify({
      extends: '../../tsconfig.base.json',
      compilerOptions: {rootDir: MODULES, paths},
      files: documented.map(({source}) => source)
    })
  );

  const app = await Application.bootstrapWithPlugins({
    plugin: ['typedoc-plugin-markdown'],
    name: 'API reference',
    entryPoints: documented.map(({source}) => source),
    tsconfig,
    out,
    navigationJson: join(out, 'navigation.json'),
    entryFileName: 'index',
    readme: 'none',
    logLevel: 'Warn',
    // Each package's own build checks its types.
    skipErrorChecking: true,
    disableSources: true,
    excludeExternals: true,
    excludeInternal: true,
    excludeProtected: true,
    excludeScopesInPaths: true,
    sort: ['kind', 'instance-first', 'source-order'],
    hidePageHeader: true,
    useCodeBlocks: true,
    expandObjects: true,
    expandParameters: true,
    indexFormat: 'table',
    parametersFormat: 'table',
    propertiesFormat: 'table',
    interfacePropertiesFormat: 'table',
    classPropertiesFormat: 'table',
    typeAliasPropertiesFormat: 'table',
    typeDeclarationFormat: 'table',
    propertyMembersFormat: 'table',
    // Without its type parameters.
    pageTitleTemplates: {member: ({rawName}) => rawName.split('<')[0]},
    tableColumnSettings: {hideInherited: true, hideModifiers: true, hideOverrides: true}
  });
  app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    if (!reflection.kindOf(ReflectionKind.Module)) return;
    const {fileName} = context.getSymbolFromReflection(reflection).valueDeclaration;
    const {name, description} = documented.find(({source}) => source === join(fileName));
    reflection.name = name;
    reflection.comment ??= new Comment([{kind: 'text', text: description}]);
  });

  inlineHiddenTypes(app.converter);

  const project = await app.convert();
  if (project) {
    app.validate(project);
    await app.generateOutputs(project);
  }
  if (!project || app.logger.hasErrors() || app.logger.hasWarnings()) {
    throw new Error('The API reference has the faults listed above');
  }
}

/** Every typed entry in the packages' `exports`, by the name that a user imports. */
function findEntries() {
  return readdirSync(MODULES).flatMap(folder => {
    const manifest = JSON.parse(readFileSync(join(MODULES, folder, 'package.json'), 'utf8'));
    return Object.entries(manifest.exports)
      .filter(([, target]) => target.types)
      .map(([path, {types}]) => ({
        name: manifest.name + path.slice(1),
        description: path === '.' ? manifest.description : `A further entry of ${manifest.name}`,
        source: join(MODULES, folder, types.replace(/dist\/(.*)\.d\.ts$/, 'src/$1.ts'))
      }));
  });
}
