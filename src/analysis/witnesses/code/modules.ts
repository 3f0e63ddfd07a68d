import ts from "typescript";
import { NO_INPUTS } from "../../../program/functions/inputs.js";
import { memoize, perProgram } from "../../../program/memoize.js";
import { rootsOf } from "../../../program/symbols/dependencies.js";
import { ownFilesOf } from "../../../program/symbols/names.js";
import { declarationAt, isReassigned, isVariable, isVariableName } from "../../../program/symbols/references.js";
import {
  contains,
  enclosingFunction,
  isAmbient,
  isBlockLike,
  isClosure,
  isImplementation,
  isOptionalParameter,
  propertyNameText,
  scopeOf,
  someNode,
  unwrap,
} from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { typeOfParameter } from "../../../program/types/types.js";
import { GiveUp, Thrown, type Tryout } from "../tryout.js";
import { builtInValue, isBuiltInName, realOf } from "../values/built-ins.js";
import { isObject, peel, stateOf, unknownValue } from "../values/lazy.js";
import { unseenValue } from "../values/libraries.js";
import { sample } from "../values/samples.js";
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
    else if (
      (canChange || ts.isClassLike(declaration) || enclosingFunction(declaration)) &&
      blockAround(tryout, declaration) &&
      !isImplementation(declaration)
    )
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

/** A function around the one that is tried out counts as a module, which a caller gave some arguments. */
function blockAround(tryout: Tryout, declaration: ts.Declaration): ts.BlockLike | undefined {
  const scope = scopeOf(declaration);
  const block = ts.isSourceFile(scope) ? scope : (scope as { body?: ts.Node }).body;
  const isOpen = !ts.isFunctionLike(scope) || (scope !== tryout.subject && contains(scope, tryout.subject));
  return isOpen && block && isBlockLike(block) ? block : undefined;
}
function load(tryout: Tryout, declaration: ts.Declaration): void {
  const scope = moduleScope(tryout);
  const set = (value: unknown): unknown => tryout.statics.set(declaration, value);
  if (isImplementation(declaration)) set(makeFunction(scope, declaration));
  else if (ts.isClassLike(declaration)) set(runSync(makeClass(scope, declaration)));
  else if (ts.isEnumDeclaration(declaration)) set(makeEnum(tryout.program, declaration));
  else if (ts.isSourceFile(declaration) || ts.isModuleDeclaration(declaration)) set({});
  else if (ts.isExportAssignment(declaration)) set(runSync(compute(scope, declaration.expression)));
  else if (isVariable(declaration)) {
    const whole = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
    const block = blockAround(tryout, whole);
    if (!block || tryout.statics.has(whole.name)) return;
    tryout.statics.set(whole.name, true);
    const spot = { tryout, inputs: NO_INPUTS, label: `outer ${String(whole.pos)}` };
    if (ts.isParameter(whole) && whole.type && !whole.dotDotDotToken)
      runSync(bindTo(scope, whole, sample(spot, typeOfParameter(tryout.program, whole), isOptionalParameter(whole))));
    else if (whole.parent.parent.parent === block && ts.isVariableStatement(whole.parent.parent))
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
    if (runSync(perform(moduleScope(tryout), statement as ts.Statement))) throw new GiveUp("An early return");
  }
}

function hasEffect(statement: ts.Statement): boolean {
  return (
    !isClosure(statement) &&
    !ts.isReturnStatement(statement) &&
    !ts.isVariableStatement(statement) &&
    !ts.isDeclarationStatement(statement)
  );
}

/** `register("px", 1);` and `export const px = register("px", 1);`, for the map that `register` fills. */
const setUpOf = memoize((program, declaration: ts.Declaration): readonly ts.Node[] => {
  const isCall = ({ initializer }: ts.VariableDeclaration): boolean =>
    isVariable(declaration) &&
    !!initializer &&
    !isClosure(unwrap(initializer)) &&
    someNode(initializer, ts.isCallOrNewExpression);
  const scope = scopeOf(declaration);
  const block = ts.isSourceFile(scope) ? scope : (scope as { body?: ts.Node }).body;
  return (block && isBlockLike(block) ? block.statements : [])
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
