// Which code can an edit put an error in? A type travels by name, from a declaration to the code that mentions it, and
// on from there only if that code's own type is inferred from it or spells it. Whatever is in doubt counts as affected.
import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { memoize } from "../../analysis/program/memoize.js";
import { namesInProgram, namesWithin } from "../../analysis/program/names.js";
import { mentionsOf, variablesNamed } from "./mentions.js";
import { decidesTypeOf, partAt, statementOf, variablesNarrowedBy, type Part } from "./parts.js";

export interface Affected {
  readonly parts: ReadonlySet<Part>;
  /** The parts whose own type may change. */
  readonly retyped: ReadonlySet<Part>;
}

/** Members that the language reads where the code does not name them, as `await` reads `then`. */
const IMPLICIT_MEMBERS = /^(?:then|next|return|throw|props|render)$/;

/** The parts that may compile differently once the type of a node has changed. */
export const affectedBy = memoize((program, changed: ts.Node): Affected => {
  const alsoChecked: Part[] = [];
  const { parts, retyped } = follow([changed], (part) => {
    const name = ts.isClassElement(part) ? nameOfSealedMember(program, part) : undefined;
    if (name === undefined) return mentionsOf(program, statementOf(part));
    const { mentions, checked } = usesOfMember(program, part as ts.ClassElement, name);
    alsoChecked.push(...checked);
    return mentions;
  });
  return { parts: new Set([...parts, ...alsoChecked]), retyped };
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

/**
 * The name of a member, if its class has something private. Any object may be passed for another class, so each mention
 * of that is checked. This one admits only its own instances, and passing those around never looks at the member.
 */
function nameOfSealedMember(program: ts.Program, member: ts.ClassElement): string | undefined {
  const { name, parent } = member;
  if (!name || !ts.isMemberName(name) || IMPLICIT_MEMBERS.test(name.text)) return undefined;
  const properties = program.getTypeChecker().getTypeAtLocation(parent).getProperties();
  return isHidden(member) || properties.some(({ valueDeclaration }) => valueDeclaration && isHidden(valueDeclaration))
    ? name.text
    : undefined;
}

function isHidden(member: ts.Declaration): boolean {
  const name = ts.getNameOfDeclaration(member);
  const flags = ts.getCombinedModifierFlags(member);
  return !!(flags & ts.ModifierFlags.NonPublicAccessibilityModifier) || (!!name && ts.isPrivateIdentifier(name));
}

function usesOfMember(
  program: ts.Program,
  member: ts.ClassElement,
  name: string,
): { mentions: ts.Node[]; checked: Part[] } {
  const owner = statementOf(member);
  const holders = holdersOf(program, owner);
  const named = [...holders].flatMap((part) => namesWithin(part, name));
  const mentions = [...named, ...mentionsOf(program, owner).filter(isTakenApart)];
  const overrides = named.map(({ parent }) => parent).filter((each) => isComparedWithABase(program, each, name));

  // In `patch(clock, fakes)`, with a parameter of type `Partial<T>`, an instance meets a look-alike of its member.
  const lookAlikes = isHidden(member) ? [] : namesInProgram(program, name).filter(declaresAValue);
  const { parts } = follow(lookAlikes, (part) =>
    statementOf(part) === owner ? [] : mentionsOf(program, statementOf(part)),
  );
  const meetings = [...parts].flatMap((part) => {
    if (holders.has(part) || holders.has(statementOf(part))) return part;
    return ts.isClassDeclaration(part) ? part.members.filter((each) => holders.has(each)) : [];
  });
  return { mentions, checked: [...overrides.map((each) => partAt(each.parent)), ...meetings] };
}

/** The parts that can get hold of a class or an instance, by any route. */
const holdersOf = memoize(
  (program, owner: ts.Statement) => follow([owner], (part) => mentionsOf(program, statementOf(part))).parts,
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

/** The compiler compares a member with the one that it overrides or implements when it checks the class as a whole. */
function isComparedWithABase(program: ts.Program, member: ts.Node, name: string): boolean {
  if (!ts.isClassElement(member) || !ts.isClassLike(member.parent)) return false;
  const checker = program.getTypeChecker();
  const bases = member.parent.heritageClauses?.flatMap(({ types }) => types) ?? [];
  const isStatic = tsutils.isModifierFlagSet(member, ts.ModifierFlags.Static);
  return bases.some((base) => checker.getTypeAtLocation(isStatic ? base.expression : base).getProperty(name));
}

function declaresAValue(name: ts.Node): boolean {
  const { parent } = name;
  return (ts.isObjectLiteralElement(parent) || ts.isClassElement(parent)) && parent.name === name;
}
