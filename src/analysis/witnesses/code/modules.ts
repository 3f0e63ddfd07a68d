import ts from "typescript";
import { memoize, perProgram } from "../../../program/memoize.js";
import { rootsOf } from "../../../program/symbols/dependencies.js";
import { ownFilesOf } from "../../../program/symbols/names.js";
import { declarationAt, isReassigned, isVariable, isVariableName } from "../../../program/symbols/references.js";
import {
  contains,
  enclosingFunction,
  isAmbient,
  isClosure,
  isImplementation,
  propertyNameText,
  someNode,
  unwrap,
} from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { GiveUp, Thrown, type Tryout } from "../tryout.js";
import { builtInValue, isBuiltInName, realOf } from "../values/built-ins.js";
import { isObject, peel, stateOf, unknownValue } from "../values/lazy.js";
import { unseenValue } from "../values/libraries.js";
import { withTraits } from "../values/traits.js";
import { compute } from "./expressions.js";
import { makeClass, makeFunction, runSync } from "./functions.js";
import { Environment } from "./scopes.js";
import { bindTo, perform } from "./statements.js";

// A tryout loads no more of a module than it uses: a declaration, and the statements at the top that set it up.

export function definitionOf(symbol: ts.Symbol): ts.Declaration | undefined {
  return symbol.declarations?.find(isImplementation) ?? symbol.valueDeclaration;
}

export function moduleScope(tryout: Tryout): Environment {
  return new Environment(tryout, undefined, { self: unknownValue(tryout.program) });
}

export function valueOfSymbol(tryout: Tryout, symbol: ts.Symbol): unknown {
  const { program } = tryout;
  const checker = program.getTypeChecker();
  const declaration = definitionOf(symbol);
  if (!declaration) return unknownValue(program);
  if (
    isBuiltInName(symbol.name) &&
    isAmbient(declaration) &&
    checker.resolveName(symbol.name, undefined, ts.SymbolFlags.Value, false) === symbol
  )
    return builtInValue(symbol.name);
  const isNew = !tryout.statics.has(declaration);
  const value = staticValue(tryout, declaration, symbol);
  if (isNew && symbol.flags & ts.SymbolFlags.ValueModule && isObject(value) && !stateOf(value))
    withTraits(value, { lookUp: (key) => exportedValue(tryout, symbol, String(key)) });
  return value;
}

function exportedValue(tryout: Tryout, namespace: ts.Symbol, name: string): unknown {
  const checker = tryout.program.getTypeChecker();
  const member = checker.tryGetMemberInModuleExports(name, namespace);
  if (!member) return unknownValue(tryout.program);
  return valueOfSymbol(tryout, member.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(member) : member);
}

export function staticValue(tryout: Tryout, declaration: ts.Declaration, symbol?: ts.Symbol): unknown {
  const { program, statics } = tryout;
  if (statics.has(declaration)) return statics.get(declaration);
  const typeOf = (): ts.Type | undefined => symbol && program.getTypeChecker().getTypeOfSymbol(symbol);
  const unknown = unseenValue(tryout, typeOf);
  if (isAmbient(declaration) && !ts.isEnumDeclaration(declaration)) {
    const owner = declaration.getSourceFile();
    statics.set(declaration, unseenValue(tryout, typeOf, { owner, label: `${owner.fileName} ${symbol?.name ?? ""}` }));
    return statics.get(declaration);
  }
  statics.set(declaration, unknown);
  try {
    load(tryout, declaration);
    const canChange = isState(program, declaration, statics.get(declaration));
    if (canChange && filesSetUpByOthers(program).has(declaration.getSourceFile())) statics.set(declaration, unknown);
    else if (canChange || ts.isClassLike(declaration))
      for (const statement of setUpOf(program, declaration)) runOnce(tryout, statement);
  } catch (error) {
    if (!(error instanceof GiveUp || error instanceof Thrown)) throw error;
    statics.set(declaration, unknown);
  }
  return statics.get(declaration);
}

export function isState(program: ts.Program, declaration: ts.Declaration, value: unknown): boolean {
  const actual = peel(value);
  const isChangeable =
    typeof actual === "object" && !stateOf(actual) && realOf(actual) === actual && !Object.isFrozen(actual);
  return isVariable(declaration) && (isChangeable || isReassigned(program, declaration));
}

/** A variable of a function that is not running stays unknown. */
function load(tryout: Tryout, declaration: ts.Declaration): void {
  const scope = moduleScope(tryout);
  const set = (value: unknown): unknown => tryout.statics.set(declaration, value);
  if (isImplementation(declaration)) set(makeFunction(scope, declaration));
  else if (ts.isClassLike(declaration)) set(runSync(makeClass(scope, declaration)));
  else if (ts.isEnumDeclaration(declaration)) set(makeEnum(tryout.program, declaration));
  else if (ts.isSourceFile(declaration) || ts.isModuleDeclaration(declaration)) set({});
  else if (ts.isExportAssignment(declaration)) set(runSync(compute(scope, declaration.expression)));
  else if (isVariable(declaration) && !enclosingFunction(declaration)) {
    const whole = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
    if (!ts.isVariableStatement(whole.parent.parent) || tryout.statics.has(whole.name)) return;
    tryout.statics.set(whole.name, true);
    runSync(bindTo(scope, whole, whole.initializer && runSync(compute(scope, whole.initializer))));
  }
}

export function makeEnum(program: ts.Program, { members }: ts.EnumDeclaration): object {
  return Object.fromEntries(
    members.flatMap((member): Kind.Literal[][] => {
      const [name, value] = [propertyNameText(member.name), program.getTypeChecker().getConstantValue(member)];
      if (name === undefined || value === undefined) throw new GiveUp("A computed member");
      return typeof value === "number"
        ? [
            [name, value],
            [value, name],
          ]
        : [[name, value]];
    }),
  ) as object;
}

function runOnce(tryout: Tryout, statement: ts.Node): void {
  if (tryout.statics.has(statement)) return;
  if (ts.isVariableDeclaration(statement)) load(tryout, statement);
  else {
    tryout.statics.set(statement, true);
    runSync(perform(moduleScope(tryout), statement as ts.Statement));
  }
}

function hasEffect(statement: ts.Statement): boolean {
  return !isClosure(statement) && !ts.isVariableStatement(statement) && !ts.isDeclarationStatement(statement);
}

/** `register("px", 1);` and `export const px = register("px", 1);`, for the map that `register` fills. */
const setUpOf = memoize((program, declaration: ts.Declaration): readonly ts.Node[] => {
  const isCall = ({ initializer }: ts.VariableDeclaration): boolean =>
    isVariable(declaration) &&
    !!initializer &&
    !isClosure(unwrap(initializer)) &&
    someNode(initializer, ts.isCallOrNewExpression);
  const block = ts.findAncestor(declaration, (node) => ts.isSourceFile(node) || ts.isModuleBlock(node));
  return (block?.statements ?? [])
    .flatMap((each): readonly ts.Node[] =>
      ts.isVariableStatement(each) ? each.declarationList.declarations.filter(isCall) : hasEffect(each) ? [each] : [],
    )
    .filter((code) => !contains(code, declaration) && rootsOf(program, code).has(declaration));
});

/** The files that a statement at the top of another one calls or writes to, as a plugin does to a registry. */
const filesSetUpByOthers = perProgram((program): ReadonlySet<ts.SourceFile> => {
  const files = new Set<ts.SourceFile>();
  for (const file of ownFilesOf(program))
    for (const statement of file.statements.filter(hasEffect)) {
      const visit = (node: ts.Node): void => {
        const other = isVariableName(node) ? declarationAt(program, node)?.getSourceFile() : undefined;
        if (other && other !== file) files.add(other);
        if (!isClosure(node)) ts.forEachChild(node, visit);
      };
      visit(statement);
    }
  return files;
});
