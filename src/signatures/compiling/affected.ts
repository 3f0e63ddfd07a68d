// Which code can an edit put an error in? A type travels by name, from a declaration to the code that mentions it, and
// on from there only if that code's own type is inferred from it or spells it. Whatever is in doubt counts as affected.
import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { hasName } from "../../program/internals.js";
import { memoize } from "../../program/memoize.js";
import { isLibraryFile, namesInProgram } from "../../program/symbols/names.js";
import { declarationAt } from "../../program/symbols/references.js";
import { contains, findAll, hasModifier, valueParameters } from "../../program/syntax/nodes.js";
import { mentionsOf, variablesNamed } from "./mentions.js";
import { decidesTypeOf, type Part, partAt, statementOf, variablesNarrowedBy } from "./parts.js";

export interface Affected {
  readonly parts: ReadonlySet<Part>;
  /** The parts whose own type may change. */
  readonly retyped: ReadonlySet<Part>;
}

/** The parts that may compile differently once the type of a node has changed. */
export const affectedBy = memoize((program, changed: ts.Node): Affected => {
  const meetings = new Set<Part>();
  const { parts, retyped } = follow([changed], (part) => {
    const owner = statementOf(part);
    if (isStaticMember(part)) return usersOfStatic(program, part);
    if (!ts.isClassElement(part) || !isReachedByNameOnly(program, part)) return mentionsOf(program, owner);
    const { text } = part.name;
    const named = namesInProgram(program, text).filter(
      (name) => contains(owner, name) || isAmong(holdersOf(program, owner), partAt(name)),
    );
    if (isPrivate(part)) return named;
    const holders = holdersOf(program, owner);
    for (const each of holdersOfLookAlikes(program, part)) if (isAmong(holders, each)) meetings.add(each);
    for (const each of holders) if (isAmong(holdersOfLookAlikes(program, part), each)) meetings.add(each);
    return [...named, ...mentionsOf(program, owner).filter(isTakenApart)];
  });
  return { parts: new Set([...parts, ...meetings]), retyped };
});

/** Walks from some nodes to the parts that hold them, and on to the users of each part whose type they decide. */
function follow(start: Iterable<ts.Node>, usersOf: (part: Part) => readonly ts.Node[]): Affected {
  const nodes = new Set(start);
  const [parts, retyped] = [new Set<Part>(), new Set<Part>()];
  for (const node of nodes) {
    const part = partAt(node);
    if (ts.isImportDeclaration(part) || ts.isExportDeclaration(part)) continue;
    if (!parts.has(part)) {
      parts.add(part);
      for (const { text } of variablesNarrowedBy(part))
        for (const use of variablesNamed(part.getSourceFile(), text)) if (use.pos >= part.end) nodes.add(use);
    }
    if (retyped.has(part) || !decidesTypeOf(part, node)) continue;
    retyped.add(part);
    for (const user of usersOf(part)) nodes.add(user);
  }
  return { parts, retyped };
}

function isAmong(parts: ReadonlySet<Part>, part: Part): boolean {
  return parts.has(part) || parts.has(statementOf(part));
}

type NamedMember = ts.ClassElement & { readonly name: ts.MemberName };

function isStaticMember(part: Part): part is NamedMember {
  return (
    ts.isClassElement(part) &&
    !!part.name &&
    ts.isMemberName(part.name) &&
    hasModifier(part, ts.SyntaxKind.StaticKeyword)
  );
}

/** A static member is no part of an instance, so `new Clock()`, `: Clock` and `Clock.other` do not get at it. */
function usersOfStatic(program: ts.Program, member: NamedMember): ts.Node[] {
  const owner = statementOf(member);
  const selves = findAll(owner, (node): node is ts.Node => node.kind === ts.SyntaxKind.ThisKeyword).filter(
    (self) => hasModifier(partAt(self), ts.SyntaxKind.StaticKeyword) || ts.isClassStaticBlockDeclaration(partAt(self)),
  );
  return [...mentionsOf(program, owner), ...selves].filter((mention) => {
    // An import of the whole module is a mention too, as in `clocks.Clock`.
    if (ts.isIdentifier(mention) && declarationAt(program, mention) !== member.parent) return true;
    const { parent } = mention;
    if (mention === owner || parent === owner || ts.isTypeReferenceNode(parent)) return false;
    if (ts.isPropertyAccessExpression(parent))
      return parent.name.text === member.name.text || takesThis(program, parent);
    return ts.isNewExpression(parent) ? parent.expression !== mention : true;
  });
}

/** `static create<T>(this: T): T` can hand the class on. */
function takesThis(program: ts.Program, { name }: ts.PropertyAccessExpression): boolean {
  const method = declarationAt(program, name);
  return !!method && ts.isFunctionLike(method) && valueParameters(method).length < method.parameters.length;
}

/**
 * A central class reaches most of a program, so a member is followed by its name where that is enough. It is not if any
 * object may be passed for the class, or if a library can read the member, as `await clock` reads `then`.
 */
function isReachedByNameOnly(program: ts.Program, member: ts.ClassElement): member is NamedMember {
  const { name, parent } = member;
  if (!name || !ts.isMemberName(name)) return false;
  if (isPrivate(member)) return true;
  const properties = program.getTypeChecker().getTypeAtLocation(parent).getProperties();
  return (
    properties.some(({ valueDeclaration }) => valueDeclaration && !isPublic(valueDeclaration)) &&
    !program.getSourceFiles().some((file) => isLibraryFile(program, file) && hasName(file, name.text))
  );
}

function isPrivate(member: ts.Declaration): boolean {
  const name = ts.getNameOfDeclaration(member);
  return tsutils.isModifierFlagSet(member, ts.ModifierFlags.Private) || (!!name && ts.isPrivateIdentifier(name));
}

function isPublic(member: ts.Declaration): boolean {
  return !isPrivate(member) && !tsutils.isModifierFlagSet(member, ts.ModifierFlags.Protected);
}

/** The parts that can get hold of a class or an instance, by any route. */
const holdersOf = memoize((program, owner: ts.Statement) => reachOf(program, [owner]));

/**
 * The parts that can get hold of something else with the name of a member. Where one of them has the class too, the two
 * may meet: `patch(clock, fakes)`, `clock[KEY]`, or `start(clock)` with a parameter of type `{ tick(): T }`.
 */
const holdersOfLookAlikes = memoize((program, member: NamedMember) =>
  reachOf(
    program,
    namesInProgram(program, member.name.text).filter(
      (name) => name !== member.name && !(ts.isPropertyAccessExpression(name.parent) && name.parent.name === name),
    ),
  ),
);

function reachOf(program: ts.Program, nodes: readonly ts.Node[]): ReadonlySet<Part> {
  return follow(nodes, (part) => mentionsOf(program, statementOf(part))).parts;
}

/** `keyof Clock`, `Clock[Key]` and `Mocked<Clock>` get at members without naming them. */
function isTakenApart(mention: ts.Node): boolean {
  for (let node = mention.parent; ts.isTypeNode(node) || ts.isQualifiedName(node); node = node.parent) {
    const { parent } = node;
    if (ts.isIndexedAccessTypeNode(parent)) return !ts.isLiteralTypeNode(parent.indexType);
    if (ts.isTypeOperatorNode(parent) && parent.operator === ts.SyntaxKind.KeyOfKeyword) return true;
    const { typeArguments } = parent as ts.NodeWithTypeArguments;
    if (typeArguments?.includes(node as ts.TypeNode) && !isContainer(parent)) return true;
  }
  return false;
}

function isContainer(node: ts.Node): boolean {
  const name = ts.isTypeReferenceNode(node) ? node.typeName : ts.isNewExpression(node) ? node.expression : undefined;
  return (
    !!name && /^(?:Promise|Record|WeakRef|(?:Readonly|Weak)?(?:Array|Map|Set)|(?:Async)?Itera\w+)$/.test(name.getText())
  );
}
