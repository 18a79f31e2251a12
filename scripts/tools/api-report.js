// Prints every declaration that a user can reach, without comments or private members. The options that plugins merge
// into an interface are among its declarations.
import { join, resolve } from "node:path";
import ts from "typescript";
import { fail, root } from "../lib/process.js";
import { compilerOptions, entries } from "./entries.js";

const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, root);
const program = ts.createProgram(
  entries.map(({ declarations }) => declarations),
  options,
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

/** @param {ts.Node} node */
const isOurs = (node) => resolve(node.getSourceFile().fileName).startsWith(join(root, "dist"));

/** @param {ts.Symbol} symbol */
const original = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);

/** @param {ts.Symbol} left @param {ts.Symbol} right */
const byName = (left, right) => Number(left.name > right.name) - Number(left.name < right.name);

/** @param {ts.Node} node */
function isTopLevel(node) {
  if (ts.isVariableDeclaration(node)) return true;
  return !ts.isSourceFile(node) && (ts.isSourceFile(node.parent) || ts.isModuleBlock(node.parent));
}

/** @param {ts.Symbol} symbol */
const declarationsOf = (symbol) => (symbol.declarations ?? []).filter((node) => isOurs(node) && isTopLevel(node));

/** @param {ts.Node} node @returns {ts.Node[]} */
function descendants(node) {
  const found = [node];
  ts.forEachChild(node, (child) => {
    found.push(...descendants(child));
  });
  return found;
}

/** @param {ts.Node} node */
function print(node) {
  const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
  return `${ts.isVariableDeclaration(node) ? `const ${text};` : text}`
    .replace(/^(export )?(declare )?/, "")
    .replace(/^ +(#private|private (readonly |static )*\w+);\n/gm, "")
    .replace(/import\("[^"]*"\)\./g, "");
}

/** @param {ts.Symbol} symbol @param {string} heading */
function section(symbol, heading) {
  const declarations = declarationsOf(symbol);
  const isDeprecated = declarations.some((node) => ts.getJSDocDeprecatedTag(node));
  const members = declarations
    .flatMap((node) => descendants(node).slice(1))
    .filter((node) => (ts.isClassElement(node) || ts.isTypeElement(node)) && ts.getJSDocDeprecatedTag(node))
    .map((node) => `// deprecated: ${print(node)}`);
  // Overloads keep their order; what is merged in from several files has none.
  const texts = symbol.flags & ts.SymbolFlags.Interface ? declarations.map(print).sort() : declarations.map(print);
  const body = texts.length > 0 ? texts : ["// from a dependency"];
  return [`## ${heading}${isDeprecated ? " (deprecated)" : ""}`, ...body, ...members, ""].join("\n");
}

/** @param {import("./entries.js").Entry} entry */
function exportsOf({ declarations }) {
  const file = program.getSourceFile(declarations);
  const module = file && checker.getSymbolAtLocation(file);
  return module ? checker.getExportsOfModule(module).sort(byName) : fail(`${declarations} is missing. Build first.`);
}

/** What the exports mention, directly or not, and no entry point names. @param {Set<ts.Symbol>} exported */
function unnamed(exported) {
  const reached = new Set(exported);
  for (const symbol of reached) {
    for (const node of declarationsOf(symbol).flatMap(descendants).filter(ts.isIdentifier)) {
      const mentioned = checker.getSymbolAtLocation(node);
      if (mentioned && declarationsOf(original(mentioned)).length > 0) reached.add(original(mentioned));
    }
  }
  return [...reached].filter((symbol) => !exported.has(symbol));
}

/** The text of each report, by its path. @returns {Record<string, string>} */
export function apiReports() {
  const faults = ts
    .getPreEmitDiagnostics(program)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "));
  if (faults.length > 0) fail(`the declarations do not compile under TypeScript ${ts.version}:\n${faults.join("\n")}`);

  const reports = entries.map((entry) => {
    const sections = exportsOf(entry).map((symbol) =>
      section(original(symbol), symbol.name in entry.values ? symbol.name : `type ${symbol.name}`),
    );
    return [`api/${entry.name}.txt`, [`# ${entry.specifier}\n`, ...sections].join("\n")];
  });
  const others = unnamed(new Set(entries.flatMap(exportsOf).map(original)));
  const sections = others.map((symbol) => section(symbol, symbol.name).replace(/^## /, "// ")).sort();
  const title = "# Types that the exports mention. Their names cannot be imported, and are not promised.\n";
  return { ...Object.fromEntries(reports), "api/unnamed.txt": [title, ...sections].join("\n") };
}
