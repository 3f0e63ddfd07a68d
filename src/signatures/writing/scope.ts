import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { exceeds } from "../../program/bounds.js";
import { symbolAt } from "../../program/symbols/references.js";
import { contains, findAll, type Implementation, someNode } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import type { Kinds } from "../../program/types/kinds.js";
import { aliasOf } from "../../program/types/signatures.js";
import { isGeneric, nonNullishMembers, spelledNullishKinds } from "../../program/types/types.js";
import { Directives } from "./placing/directives.js";
import { type Layout, layoutOf } from "./placing/layout.js";
import { withMemberDocs } from "./type-literals.js";
import { isParsed, keywordKinds, operand, parseType, textOf, union, unionMembers, Unwritable } from "./type-text.js";

/** Spells types with the names that are in scope at a function, since a fix adds no import. */
export class Scope {
  readonly checker: ts.TypeChecker;
  readonly layout: Layout;
  readonly directives: Directives;

  constructor(
    readonly program: ts.Program,
    readonly fn: Implementation,
  ) {
    this.checker = program.getTypeChecker();
    this.layout = layoutOf(fn);
    this.directives = new Directives(program, fn);
  }

  resolve(
    name: string,
    meaning: ts.SymbolFlags = ts.SymbolFlags.Type | ts.SymbolFlags.Namespace,
  ): ts.Symbol | undefined {
    // Seen from the body, the function's own local types would be in scope too.
    const symbol = this.checker.resolveName(name, this.fn.parameters[0] ?? this.fn, meaning, false);
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
    return target && this.checker.getExportSymbolOfSymbol(target);
  }

  /** A type as a node that is valid here, if every name in it is in scope. */
  tryPrint(type: ts.Type, expandAlias = false): ts.TypeNode | undefined {
    const expansion = expandAlias ? ts.TypeFormatFlags.InTypeAlias : ts.TypeFormatFlags.None;
    const quotes =
      this.layout.quote === "'" ? ts.TypeFormatFlags.UseSingleQuotesForStringLiteralType : ts.TypeFormatFlags.None;
    const text = this.checker.typeToString(
      type,
      this.fn,
      ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseFullyQualifiedType | quotes | expansion,
    );
    if (exceeds("printedCharacters", text.length, this.fn) || /\.\.\.(?![\w$[(])/.test(text)) return undefined;
    const node = parseType(text.replaceAll("; }", " }"));
    const parts = this.typesWithin(type);
    if (!parts) return undefined;
    const symbols = privateSymbolsOf(parts);
    const isInScope = (name: ts.Identifier): boolean => {
      const found = this.resolve(name.text, meaningOf(name));
      return !!found && (symbols.get(name.text) ?? [found]).every((symbol) => symbol === found);
    };
    const isUnnameable = (part: ts.Node): boolean =>
      ts.isImportTypeNode(part) || (ts.isTypeOperatorNode(part) && part.operator === ts.SyntaxKind.UniqueKeyword);
    return !someNode(node, isUnnameable) && freeNamesIn(node).every(isInScope)
      ? withMemberDocs(this.layout, node, parts)
      : undefined;
  }

  print(type: ts.Type): ts.TypeNode {
    const node = this.tryPrint(type);
    if (!node) throw new Unwritable();
    return node;
  }

  /** Some members of a union, one by one. */
  printMembers(members: readonly ts.Type[]): string[] {
    const texts = members.map((member) => textOf(this.print(member)));
    const isBoolean = texts.includes("true") && texts.includes("false");
    return isBoolean ? ["boolean", ...texts.filter((text) => text !== "true" && text !== "false")] : texts;
  }

  /** The union `node` with only some of its members, in its author's words where they are spelled out. */
  narrowUnion(node: ts.TypeNode, members: readonly ts.Type[]): string {
    if (isParsed(node)) return union(this.printMembers(members));
    return union(
      unionMembers(node).flatMap((written) => {
        const type = this.checker.getTypeFromTypeNode(written);
        const parts = tsutils.unionConstituents(type);
        const kept = parts.filter((part) => members.includes(part));
        if (kept.length === 0 || kept.length === parts.length) return kept.length > 0 ? textOf(written) : [];
        const expanded = this.expand(written, type);
        return expanded && !isParsed(expanded)
          ? unionMembers(parseType(this.narrowUnion(expanded, kept))).map((each) => textOf(each))
          : this.printMembers(kept);
      }),
    );
  }

  /** Whether a type that is written elsewhere means the same here. */
  canBorrow(node: ts.TypeNode): boolean {
    if (someNode(node, (part) => ts.isImportTypeNode(part) || ts.isThisTypeNode(part)) || node.getText().includes("\n"))
      return false;
    return freeNamesIn(node).every((name) => {
      const symbol = symbolAt(this.program, name);
      return symbol && this.checker.getExportSymbolOfSymbol(symbol) === this.resolve(name.text, meaningOf(name));
    });
  }

  /** What an alias stands for, in its author's words where they are valid here. */
  expand(node: ts.TypeNode, type: ts.Type): ts.TypeNode | undefined {
    const alias = ts.isTypeReferenceNode(node) && !isParsed(node) ? aliasOf(this.program, node) : undefined;
    if (alias && !alias.typeParameters && !ts.isTypeReferenceNode(alias.type) && this.canBorrow(alias.type))
      return alias.type;
    return this.tryPrint(type, true);
  }

  /** The nullish kinds of a type node, aliases included. */
  nullishKindsOf(node: ts.TypeNode): Kinds {
    if (!isParsed(node)) return spelledNullishKinds(this.checker.getTypeFromTypeNode(node));
    return unionMembers(node).reduce((kinds, member) => {
      const symbol = ts.isTypeReferenceNode(member) ? this.resolve(member.typeName.getText()) : undefined;
      return (
        kinds |
        keywordKinds(member) |
        (symbol ? spelledNullishKinds(this.checker.getDeclaredTypeOfSymbol(symbol)) : Kind.NONE)
      );
    }, Kind.NONE);
  }

  /** The members of a union other than `null` and `undefined`. `type` is what the whole node stands for. */
  presentMembers(node: ts.TypeNode, type: ts.Type): string[] {
    const members = unionMembers(node).filter((member) => keywordKinds(member) === Kind.NONE);
    if (members.every((member) => this.nullishKindsOf(member) === Kind.NONE))
      return members.map((member) => textOf(member));
    const printed = this.tryPrintPresent(type);
    if (printed && printed.length <= 3) return printed;
    // `NonNullable` would also strip the `undefined` that a type argument brings.
    if (nonNullishMembers(type).some(isGeneric)) throw new Unwritable();
    return members.map((member) =>
      this.nullishKindsOf(member) === Kind.NONE ? textOf(member) : `NonNullable<${textOf(member)}>`,
    );
  }

  /** The present members of a property's type. `owner` is the text of the type that has it. */
  presentMembersOf(property: ts.Symbol, owner: string): string[] {
    const type = this.checker.getTypeOfSymbol(property);
    const [declaration, ...others] = property.declarations ?? [];
    const written =
      declaration && ts.isPropertySignature(declaration) && others.length === 0 ? declaration.type : undefined;
    const isCurrent =
      written && this.checker.getTypeFromTypeNode(written).getNonNullableType() === type.getNonNullableType();
    if (written && isCurrent && this.canBorrow(written)) return this.presentMembers(written, type);
    const printed = this.tryPrintPresent(type);
    const name = /^\d+$/.test(property.name) ? property.name : this.layout.quoted(property.name);
    const indexed = `NonNullable<${operand(owner, "[]")}[${name}]>`;
    const isGenericType = nonNullishMembers(type).some(isGeneric);
    if (printed && (isGenericType || printed.join(" | ").length <= indexed.length)) return printed;
    if (isGenericType) throw new Unwritable();
    return [indexed];
  }

  private tryPrintPresent(type: ts.Type): string[] | undefined {
    const members = nonNullishMembers(type);
    const nodes = (members.some(isGeneric) ? members : [type.getNonNullableType()]).map((member) =>
      this.tryPrint(member),
    );
    return nodes.every((node) => node !== undefined)
      ? nodes.flatMap(unionMembers).map((node) => textOf(node))
      : undefined;
  }

  /** The types that printing a type may spell or name. */
  private typesWithin(root: ts.Type): ts.Type[] | undefined {
    const types = new Set([root]);
    for (const type of types) {
      if (exceeds("printedTypes", types.size, this.fn)) return undefined;
      for (const part of this.partsOf(type, type === root)) types.add(part);
    }
    return [...types];
  }

  private partsOf(type: ts.Type, isRoot: boolean): readonly ts.Type[] {
    if (type.aliasSymbol && !isRoot) return type.aliasTypeArguments ?? [];
    if (type.isUnionOrIntersection()) return type.types;
    if (tsutils.isTypeReference(type)) return this.checker.getTypeArguments(type);
    if (!tsutils.isObjectType(type) || !tsutils.isObjectFlagSet(type, ts.ObjectFlags.Anonymous)) return [];
    const signatures = type.getCallSignatures();
    const members = [...type.getProperties(), ...signatures.flatMap(({ parameters }) => parameters)];
    return [
      ...members.map((member) => this.checker.getTypeOfSymbol(member)),
      ...signatures.map((signature) => signature.getReturnType()),
    ];
  }
}

/** The printer uses a bare name even for a symbol that is out of scope. */
function privateSymbolsOf(types: readonly ts.Type[]): Map<string, ts.Symbol[]> {
  const symbols = new Map<string, ts.Symbol[]>();
  for (const type of types) {
    const symbol = type.aliasSymbol ?? type.getSymbol();
    const isPrivate = symbol?.declarations?.every(
      (declaration) => !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export),
    );
    if (symbol && isPrivate) symbols.set(symbol.name, [...(symbols.get(symbol.name) ?? []), symbol]);
  }
  return symbols;
}

function meaningOf(name: ts.Identifier): ts.SymbolFlags {
  const isValue = ts.findAncestor(name, (node) => ts.isTypeQueryNode(node) || ts.isComputedPropertyName(node));
  if (isValue) return ts.SymbolFlags.Value;
  return ts.isQualifiedName(name.parent) ? ts.SymbolFlags.Namespace : ts.SymbolFlags.Type;
}

/** The first name of each reference in a type, apart from those that the type itself declares. */
function freeNamesIn(node: ts.TypeNode): ts.Identifier[] {
  const declared = findAll(node, ts.isTypeParameterDeclaration);
  return findAll(node, ts.isIdentifier).filter((name) => {
    let reference: ts.Node = name;
    while (
      (ts.isQualifiedName(reference.parent) || ts.isPropertyAccessExpression(reference.parent)) &&
      reference.parent.pos === name.pos
    )
      reference = reference.parent;
    const { parent } = reference;
    const isReference =
      ts.isTypeReferenceNode(parent) || ts.isTypeQueryNode(parent) || ts.isComputedPropertyName(parent);
    return isReference && !declared.some((parameter) => parameter.name.text === name.text && contains(node, parameter));
  });
}
