// Which code can an edit put an error in? A type travels by name, from a declaration to the code that mentions it, and
// on from there only if that code's own type is inferred from it or spells it. Whatever is in doubt counts as affected.
import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { BOUNDS, logBound } from "../../program/bounds.js";
import { hasName } from "../../program/internals.js";
import { memoize } from "../../program/memoize.js";
import { isLibraryFile, namesInProgram } from "../../program/symbols/names.js";
import { declarationAt } from "../../program/symbols/references.js";
import { contains, findAll, hasModifier, valueParameters } from "../../program/syntax/nodes.js";
import { mentionsOf, variablesNamed } from "./mentions.js";
import {
  functionThatHides,
  isBehindAnnotation,
  type Part,
  partAt,
  statementAround,
  statementOf,
  variablesNarrowedBy,
} from "./parts.js";

export interface Affected {
  /** The parts that may compile differently, or only the statements within them that may. */
  readonly code: ReadonlySet<Part>;
  /** The parts whose own type may change. */
  readonly retyped: ReadonlySet<Part>;
}

/** What may compile differently once the type of a node has changed, unless that is past the bound. */
export const affectedBy = memoize((program, changed: ts.Node): Affected | undefined => {
  const publicMembers: NamedMember[] = [];
  const affected = follow([changed], (part) => {
    if (isStaticMember(part)) return usersOfStatic(program, part);
    const owner = statementOf(part);
    if (!ts.isClassElement(part) || !isReachedByNameOnly(program, part)) return mentionsOf(program, owner);
    const named = namesInProgram(program, part.name.text).filter(
      (name) => contains(owner, name) || isAmong(holdersOf(program, owner), partAt(name)),
    );
    if (isPrivate(part)) return named;
    publicMembers.push(part);
    return [...named, ...mentionsThatTakeApart(program, owner)];
  });
  const meetings = affected && meetingsWithLookAlikes(program, publicMembers);
  if (!meetings) logBound(changed, "mentions");
  return meetings && { ...affected, code: new Set([...affected.code, ...meetings]) };
});

/** Walks from some nodes to the code that holds them, and on to the users of each part whose type they decide. */
function follow(start: Iterable<ts.Node>, usersOf: (part: Part) => readonly ts.Node[]): Affected | undefined {
  const nodes = new Set(start);
  const [code, narrowing, retyped] = [new Set<Part>(), new Set<Part>(), new Set<Part>()];
  for (const node of nodes) {
    if (nodes.size > BOUNDS.mentions) return undefined;
    const part = partAt(node);
    if (retyped.has(part) || ts.isImportDeclaration(part) || ts.isExportDeclaration(part)) continue;
    const fn = functionThatHides(node);
    code.add(fn ? statementAround(fn) : part);
    if (fn) continue;
    if (!narrowing.has(part)) for (const use of usesNarrowedBy(part)) nodes.add(use);
    narrowing.add(part);
    if (isBehindAnnotation(part, node)) continue;
    retyped.add(part);
    for (const user of usersOf(part)) nodes.add(user);
  }
  return { code, retyped };
}

function usesNarrowedBy(part: Part): ts.Node[] {
  return [...variablesNarrowedBy(part)].flatMap((text) =>
    variablesNamed(part.getSourceFile(), text).filter(({ pos }) => pos >= part.end),
  );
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

/** The parts that can get hold of something by any route. Past the bound, that is taken to be all of them. */
type Holders = ReadonlySet<Part> | "all";

function holdersOfAny(program: ts.Program, nodes: readonly ts.Node[]): Holders {
  const affected = follow(nodes, (part) => mentionsOf(program, statementOf(part)));
  return affected ? new Set([...affected.code].map(partAt)) : "all";
}

const holdersOf = memoize((program, owner: ts.Statement) => holdersOfAny(program, [owner]));

function isAmong(holders: Holders, part: Part): boolean {
  return holders === "all" || holders.has(part) || holders.has(statementOf(part));
}

/**
 * The parts that can get hold of both a class and something else with the name of its member. There the two may meet:
 * `patch(clock, fakes)`, `clock[KEY]`, or `start(clock)` with a parameter of type `{ tick(): T }`.
 */
function meetingsWithLookAlikes(program: ts.Program, members: readonly NamedMember[]): Part[] | undefined {
  const lookAlikes = members.flatMap((member) =>
    namesInProgram(program, member.name.text).filter(
      (name) => name !== member.name && !(ts.isPropertyAccessExpression(name.parent) && name.parent.name === name),
    ),
  );
  if (lookAlikes.length === 0) return [];
  const both = [holdersOfAny(program, members.map(statementOf)), holdersOfAny(program, lookAlikes)];
  const listed = both.filter((holders) => holders !== "all");
  if (listed.length === 0) return undefined;
  return listed.flatMap((holders) => [...holders]).filter((part) => both.every((holders) => isAmong(holders, part)));
}

const mentionsThatTakeApart = memoize((program, owner: ts.Statement) =>
  mentionsOf(program, owner).filter(isTakenApart),
);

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
