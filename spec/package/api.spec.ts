import ts from 'typescript';
import { expect, it } from 'vitest';
import manifest from '../../package.json';
import released from './released-exports.json';

const isOwn = ({ parent }) => parent?.fileName?.includes('dist/types/') && !parent.fileName.includes('/rxjs/');

/** Each entry point's exports, then every declaration of Belfry's that they lead to. */
function describeApi() {
  const entries = Object.entries(manifest.exports).filter(([, entry]) => entry.require);
  const program = ts.createProgram(
    entries.map(([, entry]) => entry.require.types),
    { module: ts.ModuleKind.NodeNext },
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const declarations = new Set();

  function visit(node) {
    let symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
    for (const declaration of symbol?.declarations ?? []) {
      const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
      if (!isOwn(statement) || declarations.has(statement)) continue;
      declarations.add(statement);
      visit(statement);
    }
    ts.forEachChild(node, visit);
  }

  const lists = entries.map(([path, entry]) => {
    const exported = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(entry.require.types)),
    );
    for (const symbol of exported) for (const declaration of symbol.declarations) visit(declaration.name);
    const nameOf = ({ name, declarations }) =>
      ts.isTypeOnlyExportDeclaration(declarations[0]) ? `type ${name}` : name;
    return [`// belfry${path.slice(1)} exports`, ...exported.map((symbol) => `//   ${nameOf(symbol)}`).sort()].join(
      '\n',
    );
  });
  const print = (node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/^(export )?(declare )?/, '');
  const texts = [...declarations].map(print).sort((a, b) => a.split(/[<(]/)[0].localeCompare(b.split(/[<(]/)[0], 'en'));
  return `${[...lists, ...texts].join('\n\n')}\n`;
}

const report = describeApi();

it('has the public API of the checked-in report', async () => {
  await expect(report).toMatchFileSnapshot('api-report.txt');
});

// Updating the report would accept a removal. This list is only ever added to.
it.each(Object.entries(released))('still has every name that %s has exported in a release', (entry, names) => {
  const list = report.split('\n\n').find((part) => part.startsWith(`// ${entry} exports`));
  expect(list.split(/\s/)).toEqual(expect.arrayContaining(names));
});
