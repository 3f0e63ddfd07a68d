import * as tsutils from "ts-api-utils";
import ts from "typescript";
import type { Guarantee, Reason } from "../../analysis/index.js";
import { handlingBy } from "../../program/functions/callbacks.js";
import { calleeOf, holderOf } from "../../program/functions/callees.js";
import { anyOf } from "../../program/functions/inputs.js";
import { type Key, type KeyState, statesWithin } from "../../program/functions/keys.js";
import { type Implementation, type Invocation, isAccess } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import type { Kinds } from "../../program/types/kinds.js";
import { HANDED, isIndex, ITEM, type Place, withoutAwait } from "../../program/types/places.js";
import { awaitedType, returnTypeOf } from "../../program/types/types.js";

/** The name of a function, or the first token of one that has none. */
export function nameNodeOf(fn: Implementation | ts.SignatureDeclaration): ts.Node {
  const holder = "body" in fn && fn.body ? holderOf(fn as Implementation) : fn;
  const name = holder && !ts.isExportAssignment(holder) ? holder.name : undefined;
  if (name) return name;
  const declaration = holder ?? fn;
  return (
    declaration
      .getChildren()
      .find(({ kind }) => kind === ts.SyntaxKind.FunctionKeyword || kind === ts.SyntaxKind.DefaultKeyword) ?? fn
  );
}

export function functionName(fn: Implementation): string {
  const name = nameNodeOf(fn);
  if (ts.isPropertyName(name)) return name.getText();
  return holderOf(fn) ? "default" : "(…) => …";
}

/** The name under which a call knows its callee. */
export function calleeName(program: ts.Program, call: Invocation): string {
  const isVisit = ts.isCallExpression(call) && handlingBy(program, call)?.visits;
  const callee = (isVisit ? call.arguments[0] : undefined) ?? calleeOf(program, call);
  if (isAccess(callee))
    return ts.isPropertyAccessExpression(callee) ? callee.name.text : callee.argumentExpression.getText();
  if (ts.isCallExpression(callee)) return `${calleeName(program, callee)}(…)`;
  return ts.isIdentifier(callee) ? callee.text : "(…) => …";
}

/** "the result", "element `[1]`", "element `difference`" or "property `meta.total`". */
export function describeOutput(program: ts.Program, result: ts.Type | undefined, place: Place): string {
  if (place[0] === HANDED) {
    const within = place.slice(3);
    return `${withoutAwait(within).length > 0 ? `${describeOutput(program, undefined, within)} in ` : ""}the callback's argument`;
  }
  const steps = withoutAwait(place);
  const [first] = steps;
  if (first === undefined) return "the result";
  if (steps.length > 1 || !isIndex(first)) {
    const path = steps.map((step) => (step === ITEM ? "[]" : isIndex(step) ? `[${step}]` : `.${step}`)).join("");
    return path === "[]" ? "an item" : `property \`${path.replace(/^(?:\[\])?\./, "")}\``;
  }
  const whole = (result && awaitedType(program, result))?.getNonNullableType();
  const label =
    whole && tsutils.isTupleTypeReference(whole)
      ? whole.target.labeledElementDeclarations?.[Number(first)]?.name
      : undefined;
  return label ? `element \`${label.getText()}\`` : `element \`[${first}]\``;
}

export function describeOutputOf(program: ts.Program, fn: ts.SignatureDeclaration, place: Place): string {
  return describeOutput(program, returnTypeOf(program, fn), place);
}

/** Completes "when `key` is …". */
export function describeStates(key: Key, states: readonly KeyState[]): string {
  const { kinds } = anyOf(states);
  const members = states.flatMap((state) => (state.member ? `\`${describeMember(state)}\`` : []));
  const isSomeOfMode =
    members.length > 0 && key.states.some((state) => state.member && (!states.includes(state) || !key.isOptional));
  const given = Kind.overlaps(kinds, Kind.NON_NULLISH) ? "given" : "";
  const present = key.isFlag ? describeKinds(kinds & Kind.BOOLEAN) : isSomeOfMode ? shortList(members) : given;
  const missing = Kind.overlaps(kinds, Kind.UNDEFINED) ? (key.isOptional ? "not given" : "`undefined`") : "";
  return [present, describeKinds(kinds & Kind.NULL), missing].filter(Boolean).join(" or ");
}

/** "`width` is not given", or "`include` lacks `"author"`". */
export function describeArgument({ name, assumption, isList, word, key, remedies }: Reason): string {
  if (isList && !key && !word && assumption.kinds === Kind.NONE) return `\`${name}\` is empty`;
  if (isList) return `\`${name}\` lacks ${key ? describeStates(key, remedies) : word ? `\`"${word}"\`` : "it"}`;
  // In a spread, an explicit `undefined` overrides a default.
  if (key?.property && assumption.kinds === Kind.UNDEFINED) return `\`${name}\` is \`undefined\``;
  const { kinds, literals = [] } = assumption;
  const values = [
    ...literals.map((literal) => JSON.stringify(literal)),
    ...Kind.keywordsOf(Kind.missingAsUndefined(kinds)),
  ];
  const states = key ? statesWithin(key, { kinds: Kind.missingAsUndefined(kinds), literals: assumption.literals }) : [];
  const state =
    key && states.length > 0 ? describeStates(key, states) : shortList(values.map((value) => `\`${value}\``));
  return `\`${name}\` is ${state || "empty"}`;
}

function describeMember({ member, kinds, literals }: KeyState): string {
  const declaration = member?.getSymbol()?.valueDeclaration;
  if (declaration && ts.isEnumMember(declaration))
    return `${declaration.parent.name.text}.${declaration.name.getText()}`;
  return literals ? JSON.stringify(literals[0]) : Kind.keywordsOf(kinds).join();
}

function shortList(items: readonly string[]): string {
  const [first, second] = items;
  return items.length > 3
    ? `${String(first)}, ${String(second)} or one of ${String(items.length - 2)} more`
    : items.join(" or ");
}

/** Completes "is always …". */
export function describeGuarantee(program: ts.Program, guarantee: Guarantee | undefined): string {
  if (guarantee?.is !== "narrowed") return guarantee?.is === "absent" ? describeKinds(guarantee.kinds) : "present";
  return shortList(guarantee.members.map((member) => `\`${program.getTypeChecker().typeToString(member)}\``));
}

export function describeKinds(kinds: Kinds): string {
  return Kind.keywordsOf(kinds)
    .map((keyword) => `\`${keyword}\``)
    .join(" or ");
}

/** Tells a caller how to switch a key on or off. */
export function describeSwitch(key: Key, turnOn: boolean): string {
  if (key.isFlag) return `Pass \`${String(turnOn)}\` for \`${key.name}\``;
  if (turnOn) return `Pass a value for \`${key.name}\``;
  return key.isOptional ? `Leave out \`${key.name}\`` : `Pass no value for \`${key.name}\``;
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
