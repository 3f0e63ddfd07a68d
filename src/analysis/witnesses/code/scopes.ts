import ts from "typescript";
import { getOrCreate } from "../../../program/memoize.js";
import { declarationAt, isVariable, symbolAt } from "../../../program/symbols/references.js";
import { isImplementation } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { GiveUp, type Tryout } from "../tryout.js";
import { declaredAt, isOfKind, stateOf, unknownValue } from "../values/lazy.js";
import { unknownAt } from "../values/libraries.js";
import { makeFunction } from "./functions.js";
import { definitionOf, isState, valueOfSymbol } from "./modules.js";

/** What the code of one running function shares. An arrow function has that of the code around it. */
export interface Activation {
  self: unknown;
  readonly values?: readonly unknown[];
  /** The object whose method is running, which `super` goes by. */
  readonly home?: object;
  /** In a constructor, what `super(…)` does. */
  readonly callSuper?: (values: unknown[]) => void;
}

export class Environment {
  readonly variables = new Map<ts.Node, unknown>();

  constructor(
    readonly tryout: Tryout,
    /** The block, function or loop. */
    readonly node: ts.Node | undefined,
    readonly activation: Activation,
    readonly outer?: Environment,
  ) {}

  enter(node: ts.Node, activation = this.activation): Environment {
    return new Environment(this.tryout, node, activation, this);
  }

  find(test: (scope: Environment) => boolean): Environment | undefined {
    return test(this) ? this : this.outer?.find(test);
  }

  declare(declaration: ts.Node, value: unknown): void {
    const isVar =
      !(ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.BlockScoped) &&
      !!ts.findAncestor(
        declaration,
        (node) =>
          ts.isVariableDeclarationList(node) ||
          (ts.isFunctionLike(node) || ts.isStatement(node) || ts.isCatchClause(node) ? "quit" : false),
      );
    const scope = isVar ? this.find(({ node }) => ts.isFunctionLike(node)) : this;
    (scope?.node ? scope.variables : this.tryout.statics).set(declaration, value);
  }

  read(name: ts.Identifier): unknown {
    const { tryout } = this;
    const { program } = tryout;
    if (name.text === "undefined") return undefined;
    if (name.text === "arguments")
      return this.activation.values ? passedValues(this.activation.values) : unknownValue(program);
    const symbol = symbolAt(program, name);
    const declaration = symbol && definitionOf(symbol);
    if (!symbol || !declaration) return unknownValue(program);
    const holder = this.find(({ variables }) => variables.has(declaration));
    if (holder) return holder.variables.get(declaration);
    // A function can be called above its declaration.
    const home = ts.isFunctionDeclaration(declaration)
      ? this.find(({ node }) => node === declaration.parent)
      : undefined;
    if (home && isImplementation(declaration))
      return getOrCreate(home.variables, declaration, () => makeFunction(home, declaration));
    const value = valueOfSymbol(tryout, symbol);
    if (tryout.skips > 0 && isState(program, declaration, value)) return unknownAt(tryout, name);
    return isVariable(declaration) && typeof value !== "function" ? declaredAt(program, name, value) : value;
  }

  write(name: ts.Identifier, value: unknown): void {
    const declaration = declarationAt(this.tryout.program, name);
    if (!declaration) throw new GiveUp("An undeclared variable");
    const holder = this.find(({ variables }) => variables.has(declaration));
    if (!holder) this.read(name);
    (holder?.variables ?? this.tryout.statics).set(declaration, value);
  }
}

/** An optional argument that is `undefined` is left out. */
export function passedValues(values: readonly unknown[]): unknown[] {
  const isLeftOut = (value: unknown): boolean => !!stateOf(value)?.isOptional && isOfKind(value, Kind.UNDEFINED);
  return values.slice(0, values.findLastIndex((value) => !isLeftOut(value)) + 1);
}
