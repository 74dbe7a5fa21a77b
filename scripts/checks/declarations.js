// Prints what an entry's .d.ts promises. A type that is not exported can break users all the same,
// so those are followed too, into any of our packages. API Extractor stops at a package's edge.
import {realpathSync} from 'node:fs';
import {relative} from 'node:path';
import ts from 'typescript';

const printer = ts.createPrinter({removeComments: true, newLine: ts.NewLineKind.LineFeed});

/** One text for each entry file. Declarations outside the folder `modules` are others'. */
export function describeEntries(files, modules) {
  const program = ts.createProgram(files, {module: ts.ModuleKind.NodeNext, types: [], noLib: true});
  const checker = program.getTypeChecker();
  const home = realpathSync(modules);

  const resolve = symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const getStatements = symbol =>
    (symbol.declarations ?? [])
      .map(node => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
      .filter(node => node.parent && ts.isSourceFile(node.parent))
      .filter(
        node => !/^\.\.|node_modules/.test(relative(home, realpathSync(node.parent.fileName)))
      );
  const print = (symbol, prefix) =>
    getStatements(symbol)
      .map(node => printer.printNode(ts.EmitHint.Unspecified, node, node.parent))
      .map(text => prefix + text.replace(/^(export )?(declare )?/, ''))
      .join('\n');

  const exportsByEntry = files.map(file => {
    const source = program.getSourceFile(file);
    if (!source) throw new Error(`${file} is missing; run \`npm run build\``);
    return checker.getExportsOfModule(checker.getSymbolAtLocation(source)).sort(byName);
  });
  const allExported = new Set(exportsByEntry.flat().map(resolve));

  return exportsByEntry.map(exported => {
    const reached = new Set(exported.map(resolve));
    const visit = node => {
      const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      if (named && !allExported.has(resolve(named))) reached.add(resolve(named));
      ts.forEachChild(node, visit);
    };
    // A Set's iterator also yields what is added on the way.
    for (const symbol of reached) getStatements(symbol).forEach(visit);

    const shown = exported.map(symbol => {
      const target = resolve(symbol);
      const isTypeOnly =
        target.flags & ts.SymbolFlags.Value &&
        symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration);
      const text = print(target, isTypeOnly ? 'export (as a type only) ' : 'export ');
      if (!text) return `export {${symbol.name}};`;
      return target.name === symbol.name ? text : `// As ${symbol.name}:\n${text}`;
    });
    const hidden = [...reached]
      .filter(symbol => !allExported.has(symbol))
      .sort(byName)
      .flatMap(symbol => print(symbol, '') || []);
    const heading = hidden.length > 0 ? ['// Not exported, but part of the types above.'] : [];
    return `${[...shown, ...heading, ...hidden].join('\n\n')}\n`;
  });
}

const byName = (a, b) => Number(a.name > b.name) - Number(a.name < b.name);
