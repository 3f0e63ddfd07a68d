import ts from "typescript";
import {
  enclosingFunction,
  isAccess,
  isAssignment,
  isFunctionValue,
  isHole,
  unwrap,
} from "../../../program/syntax/nodes.js";
import { trustedTypeOf } from "../../../program/types/asserted.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import { continuingKinds } from "../../interpreter/conditions/conditions.js";
import { GiveUp, type Steps } from "../tryout.js";
import { sized } from "../values/built-ins.js";
import { force, isOfKind, markTested, peel } from "../values/lazy.js";
import { orUnknownAt, unknownAt } from "../values/libraries.js";
import { defineKey, entriesOf, itemsOf, keyOf, readKey, writeKey } from "../values/properties.js";
import { traitsOf, withAllKeys, withTraits } from "../values/traits.js";
import { computeChain, computeNew } from "./calls.js";
import { defineMethod, makeClass, makeFunction, nameOf } from "./functions.js";
import { operate, typeOfActual } from "./operators.js";
import type { Environment } from "./scopes.js";

const { SyntaxKind } = ts;

const KEYWORDS = new Map<ts.SyntaxKind, unknown>([
  [SyntaxKind.TrueKeyword, true],
  [SyntaxKind.FalseKeyword, false],
  [SyntaxKind.NullKeyword, null],
  [SyntaxKind.OmittedExpression, undefined],
]);

export function* compute(scope: Environment, expression: ts.Expression): Steps {
  const { tryout } = scope;
  const node = unwrap(expression);
  tryout.step();
  if (ts.isIdentifier(node)) return scope.read(node);
  if (isAccess(node) || ts.isCallExpression(node)) return yield* computeChain(scope, node);
  if (ts.isBinaryExpression(node)) return yield* computeBinary(scope, node);
  if (ts.isStringLiteralLike(node)) return tryout.noteConstant(node.text);
  if (ts.isNumericLiteral(node)) return tryout.noteConstant(Number(node.text));
  if (KEYWORDS.has(node.kind)) return KEYWORDS.get(node.kind);
  if (node.kind === SyntaxKind.ThisKeyword) return scope.activation.self;
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return yield* computeUnary(scope, node);
  if (ts.isConditionalExpression(node))
    return yield* compute(scope, (yield* holds(scope, node.condition)) ? node.whenTrue : node.whenFalse);
  if (ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node))
    return yield* computeLiteral(scope, node);
  if (isFunctionValue(node)) return makeFunction(scope, node);
  if (ts.isNewExpression(node)) return yield* computeNew(scope, node);
  if (ts.isAwaitExpression(node)) return yield yield* compute(scope, node.expression);
  if (ts.isTemplateExpression(node)) {
    const parts = yield* computeAll(
      scope,
      node.templateSpans.map((span) => span.expression),
    );
    const spell = (text: string, span: ts.TemplateSpan, index: number): string =>
      text + String(withAllKeys(parts[index])) + span.literal.text;
    return orUnknownAt(tryout, node, () => sized(node.templateSpans.reduce(spell, node.head.text)));
  }
  if (ts.isTypeOfExpression(node) || ts.isVoidExpression(node)) {
    const operand = yield* compute(scope, node.expression);
    return ts.isVoidExpression(node) ? undefined : typeOfActual(operand);
  }
  if (ts.isDeleteExpression(node)) {
    const { owner, key } = yield* placeOf(scope, node.expression);
    writeKey(owner, key(), undefined);
    return Reflect.deleteProperty(force(owner) as object, key());
  }
  if (ts.isRegularExpressionLiteral(node)) {
    const end = node.text.lastIndexOf("/");
    tryout.noteConstant(textLike(node.text.slice(1, end)));
    return new RegExp(node.text.slice(1, end), node.text.slice(end + 1));
  }
  if (ts.isBigIntLiteral(node)) return BigInt(node.text.slice(0, -1));
  if (ts.isClassExpression(node)) return yield* makeClass(scope, node);
  if (ts.isExpressionWithTypeArguments(node)) return yield* compute(scope, node.expression);
  if (ts.isJsxElement(node) || ts.isJsxSelfClosingElement(node) || ts.isJsxFragment(node))
    return unknownAt(tryout, node);
  throw new GiveUp("An unknown expression");
}

/** A text that a plain pattern matches, such as `v1.1` for `^v(\d+)\.(\d+)$`. It is only tried, so it may be wrong. */
function textLike(pattern: string): string {
  const SAMPLES: Record<string, string | undefined> = {
    "\\d": "1",
    "\\w": "a",
    "\\S": "a",
    "\\s": " ",
    ".": "a",
    "\\b": "",
  };
  const token = /(\\.|\[(?:\\.|[^\]])*\]|[^()^$|])(?:\{(\d)[\d,]*\}|[*+?])?\??|[()^$]/g;
  return pattern
    .replace(/\|[^()]*|(?<=\()\?(?::|<\w+>)|(?<=\))[*+?]/g, "")
    .replace(token, (_, part?: string, count = "1") => {
      const one = part?.startsWith("[^") ? "a" : (/^\[?(\\?.)/.exec(part ?? "")?.[1] ?? "");
      return (SAMPLES[one] ?? one.replace("\\", "")).repeat(Number(count));
    });
}

export function* holds(scope: Environment, condition: ts.Expression): Steps<boolean> {
  return testKind(scope, condition, yield* compute(scope, condition), Kind.TRUTHY);
}

function testKind({ tryout }: Environment, node: ts.Node, value: unknown, kinds: Kinds): boolean {
  const outcome = isOfKind(value, kinds);
  markTested(value);
  return tryout.noteOutcome(node, outcome);
}

export function* computeAll(scope: Environment, nodes: readonly ts.Expression[]): Steps<unknown[]> {
  const values: unknown[] = [];
  for (const node of nodes) {
    if (ts.isSpreadElement(node)) values.push(...itemsOf(scope.tryout, yield* compute(scope, node.expression), node));
    else values.push(yield* compute(scope, node));
  }
  return values;
}

function* computeLiteral(scope: Environment, node: ts.ObjectLiteralExpression | ts.ArrayLiteralExpression): Steps {
  const { tryout } = scope;
  const { program } = tryout;
  const made = ts.isArrayLiteralExpression(node) ? yield* computeAll(scope, node.elements) : {};
  for (const property of ts.isObjectLiteralExpression(node) ? node.properties : []) {
    if (ts.isSpreadAssignment(property)) {
      const original = yield* compute(scope, property.expression);
      for (const [key, value] of entriesOf(original)) defineKey(made, key, value);
      if (traitsOf(peel(original))?.isSample) withTraits(made, { isSample: true });
      continue;
    }
    const key = yield* nameOf(scope, property.name);
    if (ts.isMethodDeclaration(property) || ts.isAccessor(property)) defineMethod(scope, made, key, property);
    else
      defineKey(
        made,
        key,
        yield* compute(scope, ts.isPropertyAssignment(property) ? property.initializer : property.name),
      );
  }
  if (enclosingFunction(node)) tryout.built.add(made);
  return withTraits(made, { type: () => trustedTypeOf(program, node) });
}

function* computeUnary(scope: Environment, node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression): Steps {
  const { tryout } = scope;
  const { operator, operand } = node;
  if (operator === SyntaxKind.ExclamationToken) return !(yield* holds(scope, operand));
  if (operator === SyntaxKind.PlusPlusToken || operator === SyntaxKind.MinusMinusToken) {
    const target = yield* targetOf(scope, operand);
    const before = target.read();
    const after = orUnknownAt(tryout, node, () => {
      const [count, step] = [force(before), operator === SyntaxKind.PlusPlusToken ? 1 : -1];
      return typeof count === "bigint" ? count + BigInt(step) : Number(count) + step;
    });
    target.write(after);
    return ts.isPrefixUnaryExpression(node) ? after : before;
  }
  const value = yield* compute(scope, operand);
  return orUnknownAt(tryout, node, () => {
    const actual = withAllKeys(value);
    if (operator === SyntaxKind.PlusToken) return Number(actual);
    return operator === SyntaxKind.MinusToken ? -(actual as number) : ~(actual as number);
  });
}

function* computeBinary(scope: Environment, node: ts.BinaryExpression): Steps {
  const { kind } = node.operatorToken;
  if (kind === SyntaxKind.EqualsToken && ts.isArrayLiteralExpression(node.left)) {
    const list = yield* compute(scope, node.right);
    const items = [...itemsOf(scope.tryout, list, node.right)];
    for (const [index, element] of node.left.elements.entries())
      if (!isHole(element)) yield* assign(scope, element, items[index]);
    return list;
  }
  const target = isAssignment(node) ? yield* targetOf(scope, node.left) : undefined;
  const left = target ? kind === SyntaxKind.EqualsToken || target.read() : yield* compute(scope, node.left);
  const continuing = continuingKinds(kind);
  if (continuing !== undefined && !testKind(scope, node.left, left, continuing)) return left;
  const right = yield* compute(scope, node.right);
  const isRight = continuing !== undefined || kind === SyntaxKind.EqualsToken || kind === SyntaxKind.CommaToken;
  const value = isRight ? right : operate(scope.tryout, node, left, right);
  target?.write(value);
  return value;
}

interface Target {
  read(): unknown;
  write(value: unknown): void;
}

function* targetOf(scope: Environment, expression: ts.Expression): Steps<Target> {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) return { read: () => scope.read(node), write: scope.write.bind(scope, node) };
  const { owner, key } = yield* placeOf(scope, node);
  return {
    read: () => readKey(scope.tryout, owner, key, node, false),
    write: (value) => {
      writeKey(owner, key(), value);
    },
  };
}

export function* assign(scope: Environment, target: ts.Expression, value: unknown): Steps<void> {
  (yield* targetOf(scope, target)).write(value);
}

function* placeOf(scope: Environment, expression: ts.Expression): Steps<{ owner: unknown; key: () => PropertyKey }> {
  const node = unwrap(expression);
  if (!isAccess(node)) throw new GiveUp("An unknown target");
  return { owner: yield* compute(scope, node.expression), key: yield* keyIn(scope, node) };
}

/** An index may be unknown, and then so is what it reads. */
export function* keyIn(scope: Environment, node: ts.AccessExpression): Steps<() => PropertyKey> {
  const key = ts.isPropertyAccessExpression(node)
    ? yield* nameOf(scope, node.name)
    : yield* compute(scope, node.argumentExpression);
  return () => keyOf(key);
}
