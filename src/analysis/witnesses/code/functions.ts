import ts from "typescript";
import { BoundExceeded, exceeds } from "../../../program/bounds.js";
import { isVariable } from "../../../program/symbols/references.js";
import {
  baseClassOf,
  enclosingFunction,
  hasModifier,
  isAmbient,
  valueParameters,
} from "../../../program/syntax/nodes.js";
import { concreteMembers } from "../../../program/types/exclusion.js";
import { awaitedType, returnTypeOf, typeAt } from "../../../program/types/types.js";
import { GiveUp, Refusal, type Steps, Thrown } from "../tryout.js";
import { realOf } from "../values/built-ins.js";
import { force, isObject, Lazy, peel } from "../values/lazy.js";
import { entrust, filledAt, hasEffects, mayChangeAnything, unknownAt, unseenValue } from "../values/libraries.js";
import { runAsync } from "../values/promises.js";
import { defineKey, keyOf } from "../values/properties.js";
import { type Callable, type Constructor, HANDED_TO_SKIPPED, traitsOf, withTraits } from "../values/traits.js";
import { compute } from "./expressions.js";
import { isState } from "./modules.js";
import { type Activation, type Environment, passedValues } from "./scopes.js";
import { isSetUpElsewhere } from "./set-up.js";
import { bindTo, perform } from "./statements.js";

type Code = ts.FunctionLikeDeclaration;

/** A function of the program, as one that built-ins can call too. */
export function makeFunction(scope: Environment, code: Code, home?: object): Callable {
  const made = function (this: unknown, ...values: unknown[]): unknown {
    const activation = ts.isArrowFunction(code) ? scope.activation : { self: this, values, home };
    const inner = scope.enter(code, activation);
    if (ts.isFunctionExpression(code)) inner.variables.set(code, made);
    return runFunction(inner, code, values);
  };
  return withTraits(made, { code });
}

function runFunction(
  scope: Environment,
  code: Code,
  values: readonly unknown[],
  afterParameters?: () => void,
): unknown {
  const { tryout } = scope;
  if (code.asteriskToken) {
    if (hasEffects(code)) skip(scope, code, values);
    return unseenValue(tryout, () => returnTypeOf(tryout.program, code));
  }
  const steps = orSkipped(scope, code, values, bodySteps(scope, code, values, afterParameters));
  tryout.depth++;
  try {
    return hasModifier(code, ts.SyntaxKind.AsyncKeyword) ? runAsync(steps) : runSync(steps);
  } finally {
    tryout.depth--;
  }
}

/** A helper that cannot be followed to its end is taken to return something of its type. */
function* orSkipped(scope: Environment, code: Code, values: readonly unknown[], steps: Steps): Steps {
  const { tryout } = scope;
  const { program } = tryout;
  try {
    if (exceeds("witnessDepth", tryout.depth, code)) throw new GiveUp("Too deep");
    return yield* steps;
  } catch (error) {
    if (error instanceof Thrown || error instanceof BoundExceeded || error instanceof Refusal) throw error;
    skip(scope, code, values);
    return unseenValue(tryout, () => {
      const type = code.type && typeAt(program, code.type);
      return type && hasModifier(code, ts.SyntaxKind.AsyncKeyword) ? awaitedType(program, type) : type;
    });
  }
}

/** Code that does not run may have changed whatever it could reach. */
function skip({ tryout, activation }: Environment, code: Code, values: readonly unknown[]): void {
  const canBeSkipped = code !== tryout.subject && !enclosingFunction(code) && !ts.isConstructorDeclaration(code);
  // Not as `Unknown`, which a caller may catch and so overlook that the rest of the body has not run.
  if (!canBeSkipped || values.some(mayChangeAnything)) throw new GiveUp("A function that cannot be skipped");
  tryout.skips++;
  const state = [...tryout.statics].filter(([node, value]) => isVariable(node) && isState(tryout.program, node, value));
  for (const value of [activation.self, ...values, ...state.map(([, value]) => value)]) {
    const traits = traitsOf(peel(value));
    if (traits?.skipsAtBirth !== undefined) traits.skipsAtBirth = HANDED_TO_SKIPPED;
    else if (!traits?.isSample) entrust(tryout, value);
  }
}

function* bodySteps(scope: Environment, code: Code, values: readonly unknown[], afterParameters?: () => void): Steps {
  for (const [index, parameter] of valueParameters(code).entries())
    yield* bindTo(scope, parameter, parameter.dotDotDotToken ? passedValues(values).slice(index) : values[index]);
  afterParameters?.();
  const { body } = code;
  if (!body) throw new GiveUp("No body");
  const ending = ts.isBlock(body) ? yield* perform(scope, body) : { node: body, value: yield* compute(scope, body) };
  scope.tryout.exits.set(code, ending?.node ?? body);
  return ending?.value;
}

export function runSync<Result>(steps: Steps<Result>): Result {
  const next = steps.next();
  if (!next.done) throw new GiveUp("An `await` outside a function");
  return next.value;
}

export function construct(maker: unknown, values: unknown[], target: Constructor): object {
  const make = traitsOf(maker)?.construct;
  if (!make) throw new GiveUp("Not a class");
  return make(values, target);
}

export function* nameOf(scope: Environment, name: ts.PropertyName): Steps<PropertyKey> {
  if (ts.isComputedPropertyName(name)) return keyOf(yield* compute(scope, name.expression));
  if (!ts.isPrivateIdentifier(name)) return name.text;
  // A class and its base may each have their own `#items`.
  const owner = ts.findAncestor(
    name,
    (node) => ts.isClassLike(node) && node.members.some((each) => each.name?.getText() === name.text),
  );
  return Symbol.for(`${name.text} ${String(owner?.pos)} ${String(owner?.end)}`);
}

export function defineMethod(
  scope: Environment,
  owner: object,
  key: PropertyKey,
  code: ts.MethodDeclaration | ts.AccessorDeclaration,
): void {
  const made = makeFunction(scope, code, owner);
  const enumerable = !ts.isClassLike(code.parent);
  if (ts.isMethodDeclaration(code))
    Object.defineProperty(owner, key, { value: made, writable: true, configurable: true, enumerable });
  else
    Object.defineProperty(owner, key, {
      [ts.isGetAccessor(code) ? "get" : "set"]: made,
      configurable: true,
      enumerable,
    });
}

export function* makeClass(outer: Environment, node: ts.ClassLikeDeclaration): Steps<Constructor> {
  const { tryout } = outer;
  const isDecorated = (each: ts.Node): boolean => ts.canHaveDecorators(each) && !!ts.getDecorators(each);
  if ([node, ...node.members].some((each) => isDecorated(each) || ts.isClassStaticBlockDeclaration(each)))
    throw new GiveUp("A class that code changes as it is defined");
  const scope = outer.enter(node);
  const heritage = baseClassOf(node);
  const base = heritage && force(yield* compute(scope, heritage));
  const made = function (): never {
    throw new GiveUp("A class is called");
  } as unknown as Constructor;
  Object.defineProperty(made, "name", { value: node.name?.text });
  const prototype = made.prototype as object;
  scope.variables.set(node, made);
  if (isObject(base) && !traitsOf(base)?.isForeign) {
    Object.setPrototypeOf(prototype, (realOf(base) as Constructor).prototype as object);
    if (realOf(base) === base) Object.setPrototypeOf(made, base);
  }

  const fields: [PropertyKey, ts.PropertyDeclaration][] = [];
  for (const member of node.members) {
    tryout.step();
    const isStatic = hasModifier(member, ts.SyntaxKind.StaticKeyword);
    if ((ts.isMethodDeclaration(member) || ts.isAccessor(member)) && member.body)
      defineMethod(scope, isStatic ? made : prototype, yield* nameOf(scope, member.name), member);
    if (!ts.isPropertyDeclaration(member)) continue;
    const key = yield* nameOf(scope, member.name);
    if (isStatic) defineKey(made, key, staticField(scope.enter(member, { self: made, home: made }), member));
    else fields.push([key, member]);
  }

  const code = node.members.find(
    (each): each is ts.ConstructorDeclaration => ts.isConstructorDeclaration(each) && !!each.body,
  );
  const make = (values: unknown[], target: Constructor): object => {
    const start = (instance: object): void => {
      const maker = traitsOf(target)?.code ?? node;
      const type = (): ts.Type => instanceTypeOf(tryout.program, maker);
      activation.self = withTraits(instance, { type, skipsAtBirth: traitsOf(instance)?.skipsAtBirth ?? tryout.skips });
      for (const parameter of code?.parameters.filter((each) => ts.isParameterPropertyDeclaration(each, code)) ?? [])
        defineKey(instance, parameter.name.text, inner.variables.get(parameter));
      for (const [key, field] of fields) initialize(scope.enter(field, activation), key, field);
    };
    const blank = (): object => Object.create(target.prototype as object) as object;
    const lookUp = (_: PropertyKey, at: ts.Node): unknown => unknownAt(tryout, at);
    const callSuper = (passed: unknown[]): void => {
      start(traitsOf(base)?.isForeign ? withTraits(blank(), { lookUp }) : construct(base, passed, target));
    };
    const activation: Activation = { self: undefined, values, home: prototype, callSuper };
    const inner = scope.enter(code ?? node, activation);
    const begin = (): void => {
      if (!heritage) start(blank());
      else if (!code) callSuper(values);
    };
    if (!code) begin();
    const returned = code && runFunction(inner, code, values, begin);
    return (isObject(peel(returned)) ? force(returned) : activation.self) as object;
  };
  return withTraits(made, { code: node, construct: make });
}

export function instanceTypeOf(program: ts.Program, declaration: ts.Node): ts.Type {
  return program.getTypeChecker().getDeclaredTypeOfSymbol(typeAt(program, declaration).symbol);
}

function staticField(scope: Environment, field: ts.PropertyDeclaration): Lazy {
  const { tryout } = scope;
  const { program } = tryout;
  const members = (): readonly ts.Type[] => concreteMembers(program, typeAt(program, field));
  const settle = (): unknown => {
    if (isSetUpElsewhere(program, field, tryout.holder)) return filledAt(tryout, field);
    return field.initializer && runSync(compute(scope, field.initializer));
  };
  return new Lazy({ program, members, settle });
}

/** Other code sets `connection!: Connection` before it is used. */
function initialize(scope: Environment, key: PropertyKey, field: ts.PropertyDeclaration): void {
  const { tryout, activation } = scope;
  const instance = activation.self as object;
  const isPromised = !!field.exclamationToken || isAmbient(field);
  if (field.initializer) defineKey(instance, key, runSync(compute(scope, field.initializer)));
  else if (Reflect.get(instance, key) === undefined)
    defineKey(instance, key, isPromised ? unknownAt(tryout, field) : undefined);
}
