import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { implementationNamedBy } from "../../../program/functions/callees.js";
import { declaresInstanceTest, guardOf } from "../../../program/functions/effects.js";
import { ARGUMENT_COUNT, type Assumption, assumptionOfType } from "../../../program/functions/inputs.js";
import { builtInCalled, declarationAt, symbolAt, usesInFile } from "../../../program/symbols/references.js";
import {
  callOf,
  contains,
  isAccess,
  isClosure,
  isImplementation,
  outermostWrapper,
  unwrap,
  valueParameters,
} from "../../../program/syntax/nodes.js";
import { isReference } from "../../../program/syntax/operands.js";
import { isWritten } from "../../../program/syntax/reads-and-writes.js";
import { cannotBe, concreteMembers, lacksAProperty, requiredNames } from "../../../program/types/exclusion.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import {
  constraintOf,
  isClassInstance,
  isOptional,
  isUntyped,
  kindsOfType,
  propertyOf,
  typeAt,
  typeOfProperty,
} from "../../../program/types/types.js";
import { onlyLiteralOf } from "../../possibilities.js";
import { peek } from "../expressions/access.js";
import type { Frame } from "../frame.js";
import { type Source, type Value, valueOf } from "../memory/values.js";

// Under an overload, an argument has a narrower type than the body declares, and that type answers tests on it.
// The answers are those of a plain value of the type, so they show what some call does, and prove nothing of all.

/** Whether `value instanceof constructor`. */
export function isInstance(frame: Frame, value: ts.Expression, constructor: ts.Expression): boolean | undefined {
  const { program } = frame;
  return decide(frame, value, (type, kinds) => {
    const maker = typeAt(program, constructor);
    const instance = typeOfProperty(program, maker, "prototype");
    // A variable that holds a class may hold any subclass.
    const isNamed =
      symbolAt(program, unwrap(constructor))?.valueDeclaration === instance?.getSymbol()?.valueDeclaration;
    if (!instance || declaresInstanceTest(maker) || !isNamed) return undefined;
    if (derivesFrom(type, instance)) return true;
    const isOtherClass = isClassInstance(type) && isClassInstance(instance) && !derivesFrom(instance, type);
    return isOtherClass || cannotBe(program, { kinds, types: [type] }, instance, "surface") ? false : undefined;
  });
}

function derivesFrom(type: ts.Type, base: ts.Type): boolean {
  if (type.isIntersection()) return type.types.some((part) => derivesFrom(part, base));
  const declared = tsutils.isTypeReference(type) ? type.target : type;
  return type.symbol === base.symbol || !!declared.getBaseTypes()?.some((each) => derivesFrom(each, base));
}

/** Whether `name in owner`. Like the compiler, this takes a member of a union to lack what it does not declare. */
export function hasProperty(frame: Frame, owner: ts.Expression, name: string): boolean | undefined {
  const { program } = frame;
  return decide(frame, owner, (type) => {
    const property = propertyOf(program, type, name);
    if (property) return isOptional(property) ? undefined : true;
    const isOpen = type.getProperties().length === 0 || !!type.getStringIndexType() || name in Object.prototype;
    const declared = constraintOf(program, typeAt(program, unwrap(owner)));
    const isSubtypeWithIt = (member: ts.Type): boolean =>
      !!member.getProperty(name) && program.getTypeChecker().isTypeAssignableTo(member, type);
    const isToldApart = declared.isUnion()
      ? !declared.types.some(isSubtypeWithIt)
      : isUntyped(declared) && !isClassInstance(type);
    return !isOpen && isToldApart ? false : undefined;
  });
}

/** What a type guard, such as `Array.isArray`, says. */
export function answerOfGuard(frame: Frame, call: ts.CallExpression): boolean | undefined {
  const { program } = frame;
  const guard = call.arguments.some((each) => assumptionOn(frame, each)) ? guardOf(program, call) : undefined;
  const wanted = guard?.type;
  if (!guard || !wanted || ts.isOptionalChain(call)) return undefined;
  return decide(frame, guard.argument, (type, kinds) => {
    const value = { ...assumptionOfType(program, type), kinds, types: [type] };
    if (cannotBe(program, value, wanted, "surface")) return false;
    // `isPlainObject(value): value is object` says no to many objects, and `isEmail(text): text is string` to strings.
    const fits = (own: ts.Type): boolean =>
      concreteMembers(program, wanted).some((member) =>
        kindsOfType(program, member) === Kind.OBJECT
          ? hasShapeOf(program, own, member)
          : kindsOfType(program, member) !== Kind.REFERENCE && program.getTypeChecker().isTypeAssignableTo(own, member),
      );
    if (builtInCalled(program, call, ["Array.isArray"]))
      return program.getTypeChecker().isArrayLikeType(type) || undefined;
    const declared = concreteMembers(program, typeAt(program, guard.argument).getNonNullableType());
    // A primitive needs no type to be tested, so the body of the guard knows better, if there is one.
    const isBetterAsked =
      !Kind.overlaps(kinds, Kind.REFERENCE) && (!!value.literals || !!implementationNamedBy(program, call));
    return fits(type) && !isBetterAsked && !declared.every((own) => !isUntyped(own) && fits(own)) ? true : undefined;
  });
}

/** `isPromise<Row>(value)` looks at no type argument, but `isLeaf(node)` does at a tag. */
function hasShapeOf(program: ts.Program, own: ts.Type, wanted: ts.Type): boolean {
  const names = requiredNames(wanted);
  const isMethod = (name: string): boolean => !!((wanted.getProperty(name)?.flags ?? 0) & ts.SymbolFlags.Method);
  return (
    names.length > 0 &&
    (names.every(isMethod)
      ? !lacksAProperty(program, own, wanted)
      : program.getTypeChecker().isTypeAssignableTo(own, wanted))
  );
}

/** The value of `arguments.length`, or of `rest.length` for a rest parameter that has only been read. */
export function countOfArguments(frame: Frame, node: ts.Expression): Value | undefined {
  const count = onlyLiteralOf(frame.inputs.get(ARGUMENT_COUNT));
  if (typeof count !== "number" || !ts.isPropertyAccessExpression(node) || node.name.text !== "length")
    return undefined;
  const list = unwrap(node.expression);
  if (!ts.isIdentifier(list) || !isImplementation(frame.scope)) return undefined;
  const parameters = valueParameters(frame.scope);
  const rest = parameters.at(-1);
  const isRead = ({ parent }: ts.Node): boolean =>
    isAccess(parent)
      ? !callOf(parent) && !isWritten(parent)
      : ts.isSpreadElement(parent) || (ts.isVariableDeclaration(parent) && !ts.isIdentifier(parent.name));
  const isRest =
    !!rest?.dotDotDotToken &&
    declarationAt(frame.program, list) === rest &&
    usesInFile(frame.program, rest).every(
      (use) => isRead(outermostWrapper(use)) || runsOnlyAfter(use, node, frame.scope),
    );
  if (!isRest && (list.text !== "arguments" || ts.isArrowFunction(frame.scope))) return undefined;
  const literal = isRest ? Math.max(0, count - parameters.length + 1) : count;
  return valueOf(
    frame.source<Source>(node.name, () => ({ tag: "plain", literal, relevant: true })),
    Kind.ofLiteral(literal),
  );
}

/** Whether some code is further down than a point of a function, and neither a loop nor a closure brings it forward. */
export function runsOnlyAfter(code: ts.Node, point: ts.Node, fn: ts.Node): boolean {
  const repeats = (node: ts.Node): boolean =>
    isClosure(node) || (ts.isIterationStatement(node, false) && contains(node, point));
  return code.pos >= point.end && ts.findAncestor(code, repeats) === fn;
}

/** The answer that all the objects, or other values, that an expression may hold agree on. */
function decide(
  frame: Frame,
  expression: ts.Expression,
  answer: (type: ts.Type, kinds: Kinds) => boolean | undefined,
): boolean | undefined {
  const { program } = frame;
  const { kinds = Kind.NONE, types = [] } = assumptionOn(frame, expression) ?? {};
  const answers = new Set(
    types.flatMap((type) => {
      const own = kindsOfType(program, type) & kinds & Kind.NON_NULLISH;
      return own === Kind.NONE ? [] : [answer(type, own)];
    }),
  );
  const [only] = answers;
  return answers.size === 1 && !Kind.overlaps(kinds, Kind.NULLISH) ? only : undefined;
}

/** What is assumed of the input that an expression names, as far as the tests so far have left it. */
function assumptionOn(frame: Frame, expression: ts.Expression): Assumption | undefined {
  if (![...frame.inputs.values()].some(({ types }) => types) || !isReference(expression)) return undefined;
  const [[source, kinds] = [], other] = peek(frame, expression) ?? [];
  const assumed = source && !other ? assumptionOnSource(frame, source) : undefined;
  return assumed?.types && { ...assumed, kinds: Kind.missingAsUndefined(assumed.kinds & (kinds ?? Kind.ANY)) };
}

export function assumptionOnSource({ inputs }: Frame, source: Source): Assumption | undefined {
  if (source.tag === "part") return source.assumption;
  // The slot of a rest parameter is that of its first element.
  return source.tag === "input" && !source.node.dotDotDotToken ? inputs.get(source.slot) : undefined;
}
