import ts from "typescript";
import { isReassigned, isVariable, symbolAt } from "../../../program/symbols/references.js";
import { isAmbient, isImplementation, propertyNameText } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { GiveUp, Thrown, type Tryout } from "../tryout.js";
import { builtInValue, isBuiltInName, realOf } from "../values/built-ins.js";
import { isObject, peel, stateOf, unknownValue } from "../values/lazy.js";
import { filledAt, unseenValue } from "../values/libraries.js";
import { withTraits } from "../values/traits.js";
import { compute } from "./expressions.js";
import { makeClass, makeFunction, runSync } from "./functions.js";
import { Environment } from "./scopes.js";
import { isNamedAtTheTop, isSetUpElsewhere } from "./set-up.js";
import { bindTo } from "./statements.js";

// A tryout loads no more of a module than the declarations that it uses.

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
    if (
      isState(program, declaration, statics.get(declaration)) &&
      isSetUpElsewhere(program, declaration, tryout.holder)
    )
      statics.set(declaration, filledAt(tryout, declaration));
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

/** The variables of a function around the one that is tried out stay unknown. */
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
    const isAtTheTop = ts.isVariableStatement(whole.parent.parent) && isNamedAtTheTop(whole);
    if (!isAtTheTop || tryout.statics.has(whole.name)) return;
    tryout.statics.set(whole.name, true);
    runSync(bindTo(scope, whole, whole.initializer && runSync(compute(scope, whole.initializer))));
  }
}

function makeEnum(program: ts.Program, { name }: ts.EnumDeclaration): object {
  const members = (symbolAt(program, name)?.declarations ?? [])
    .filter(ts.isEnumDeclaration)
    .flatMap((each) => each.members);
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
