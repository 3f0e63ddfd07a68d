import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { type Inputs, parseSlot, slotWithin } from "../../../program/functions/inputs.js";
import { once } from "../../../program/memoize.js";
import { isFromDefaultLibrary } from "../../../program/symbols/references.js";
import { isAmbient } from "../../../program/syntax/nodes.js";
import { isProbed } from "../../../program/syntax/reads-and-writes.js";
import { concreteMembers, isBranded, isTiedToOthers } from "../../../program/types/exclusion.js";
import * as Kind from "../../../program/types/kinds.js";
import { isClassInstance, isOptional, kindsOfType, literalOfType, typeAt } from "../../../program/types/types.js";
import { GiveUp, Refusal, Thrown, type Tryout, Unknown } from "../tryout.js";
import { TYPED_ARRAYS } from "./built-ins.js";
import { sampleInstance } from "./instances.js";
import { force, kindsOfActual, Lazy, type Purpose, unknownValue } from "./lazy.js";
import { foreignObject, presentFirst, unseenValue } from "./libraries.js";
import { SteppedPromise } from "./promises.js";
import { withTraits } from "./traits.js";

// Values that a caller can pass. The first option of each choice is the most ordinary one.

/** Where a sample goes. The label of an argument or an option is its slot. */
export interface Spot {
  readonly tryout: Tryout;
  readonly label: string;
  readonly inputs: Inputs;
  /** The members that the type parameters of the function, or of the class under construction, stand for. */
  readonly typeArguments?: ReadonlyMap<ts.Type, readonly ts.Type[]>;
}

const LONGEST_LIST = 16;
/** Later calls of a callback get the answer of this one. */
const DISTINCT_CALLS = 3;
const OPAQUE = ts.TypeFlags.Any | ts.TypeFlags.TemplateLiteral | ts.TypeFlags.StringMapping | ts.TypeFlags.Never;

const READY_MADE: Record<string, (() => object)[] | undefined> = {
  Date: [() => new Date(Date.UTC(2020, 0, 15, 12)), () => new Date(Date.UTC(2019, 5, 2, 12))],
  RegExp: [() => /a/, () => /b/],
  Error: [() => new Error("a")],
  URL: [() => new URL("https://example.com/a")],
  ArrayBuffer: [() => new ArrayBuffer(16), () => new ArrayBuffer(0)],
  DataView: [() => new DataView(new ArrayBuffer(16))],
};

export function sample(spot: Spot, declared: ts.Type | undefined, canBeLeftOut = false): Lazy {
  const { tryout, label, inputs } = spot;
  const { program } = tryout;
  const checker = program.getTypeChecker();
  tryout.step();
  const assumed = inputs.get(label);
  const kinds = Kind.missingAsUndefined(assumed?.kinds ?? Kind.ANY);
  const isArgument = parseSlot(label).place.length === 0 && !!assumed;
  const members = once((): ts.Type[] => {
    const absent = checker.getUndefinedType();
    const written = [...(declared ? membersOf(spot, declared) : []), ...(canBeLeftOut ? [absent] : [])];
    // What is assumed of `shape.kind` covers every member of a union, and this shape is just one.
    const fits = (type: ts.Type): boolean => written.some((own) => checker.isTypeAssignableTo(type, own));
    const given = assumed && (assumed.types ?? [checker.getAnyType()]).filter((type) => isArgument || fits(type));
    const all = [...new Set(given ? [...given, ...[absent, checker.getNullType()].filter(fits)] : written)];
    // An option is usually left out, and an argument usually given.
    const order = (left: ts.Type, right: ts.Type): number =>
      (canBeLeftOut && !isArgument ? -1 : 1) * presentFirst(left, right);
    return all.filter((type) => Kind.overlaps(kindsOfType(program, type), kinds)).sort(order);
  });
  const memberLabel = `${choiceLabelOf(declared) ?? label}|`;
  const settle = (): unknown => {
    const type = tryout.choose(memberLabel, members());
    const options = (): unknown[] =>
      primitivesOf(tryout, type).filter((each) => Kind.overlaps(kindsOfActual(each), kinds));
    const primitives = options();
    const value = primitives.length > 0 ? tryout.choose(label, primitives, options) : sampleObject(spot, type);
    if (!Kind.overlaps(kindsOfActual(value), kinds)) throw new Unknown("No sample of this kind");
    if (assumed) noteGiven(spot, type, value, tryout.isPlanned(memberLabel));
    return value;
  };
  const onLook = (purpose: Purpose): void => {
    tryout.hasUsedAKey ||= purpose === "use" && !!assumed && members().some((type) => type.isStringLiteral());
    tryout.hasUsedText ||= purpose === "use" && !!assumed && members().some(({ flags }) => flags & ts.TypeFlags.String);
    tryout.lookAt(label);
    tryout.lookAt(memberLabel);
  };
  return new Lazy({ program, members, settle, onLook, isArgument: !!assumed || undefined, isOptional: canBeLeftOut });
}

/** A `Values[K]` or a `U extends T` is tied to another argument, so it stays as it is, and gets no sample. */
export function membersOf({ tryout: { program }, typeArguments }: Spot, type: ts.Type): readonly ts.Type[] {
  return tsutils
    .unionConstituents(type)
    .flatMap((each) => typeArguments?.get(each) ?? (isTiedToOthers(each) ? each : concreteMembers(program, each)));
}

/** The arguments of `(a: T, b: T)` agree on a member of the constraint. */
function choiceLabelOf(type: ts.Type | undefined): string | undefined {
  return type?.isTypeParameter() ? `<${type.symbol.name}>` : undefined;
}

function noteGiven({ tryout, label }: Spot, type: ts.Type, value: unknown, isOtherMember: boolean): void {
  const isEmpty = Array.isArray(value) && value.length === 0;
  const literal = typeof value === "string" || typeof value === "number" ? value : undefined;
  const text = isEmpty
    ? "[]"
    : typeof value === "bigint"
      ? `${String(value)}n`
      : literal === undefined
        ? undefined
        : JSON.stringify(literal);
  tryout.given.set(label, {
    kinds: kindsOfActual(value),
    literals: literal === undefined ? undefined : [literal],
    isUnusual: isOtherMember || tryout.isPlanned(label),
    types: value === undefined || value === null ? [] : [type],
    text: tryout.isPlanned(label) ? text : undefined,
  });
  if (isEmpty) tryout.given.set(slotWithin(label, ["0"]), { kinds: Kind.MISSING });
}

/** Some values of a type. There are none for a type of objects. */
export function primitivesOf({ experience }: Tryout, type: ts.Type): unknown[] {
  const { flags } = type;
  const constants = [...experience.constants];
  const literal = literalOfType(type);
  if (literal !== undefined) return [literal];
  if (flags & ts.TypeFlags.VoidLike) return [undefined];
  if (flags & ts.TypeFlags.Null) return [null];
  if (flags & ts.TypeFlags.BooleanLiteral) return [tsutils.isTrueLiteralType(type)];
  const isPattern =
    tsutils.isTemplateLiteralType(type) &&
    type.types.every((part) => part.flags & (ts.TypeFlags.String | ts.TypeFlags.Number));
  if (isPattern) return [type.texts.join("1"), type.texts.join("0")];
  if (flags & ts.TypeFlags.BigInt) return [1n, 0n, -1n];
  if (flags & ts.TypeFlags.ESSymbol) return [Symbol("a")];
  if (flags & ts.TypeFlags.String)
    return [...new Set(["a", "", "ab", "1", " ", ...constants.filter((each) => typeof each === "string")])];
  if (!(flags & ts.TypeFlags.Number)) return [];
  return [
    ...new Set([1, 0, 2, -1, ...constants.flatMap((each) => (typeof each === "number" ? [each, each + 1] : []))]),
  ];
}

export function inside(spot: Spot, step: string): Spot {
  return { ...spot, label: slotWithin(spot.label, [step]) };
}

function sampleObject(spot: Spot, type: ts.Type): unknown {
  const { tryout, label } = spot;
  const { program } = tryout;
  const isOpen =
    tsutils.isTypeFlagSet(type, ts.TypeFlags.TypeParameter | ts.TypeFlags.Unknown) && !isTiedToOthers(type);
  if (isOpen)
    return tryout.choose(`${choiceLabelOf(type) ?? label}?`, [() => "a", () => 0, () => withTraits({}, {})])();
  if (
    type.flags & OPAQUE ||
    isTiedToOthers(type) ||
    isBranded(type) ||
    !Kind.overlaps(kindsOfType(program, type), Kind.REFERENCE)
  )
    throw new Unknown("No sample of this type");
  const declaration = isClassInstance(type) ? type.symbol.valueDeclaration : undefined;
  const value =
    declaration && ts.isClassLike(declaration) && !isAmbient(declaration)
      ? sampleInstance(spot, declaration, type)
      : (sampleBuiltIn(spot, type) ?? sampleFunction(spot, type) ?? sampleRecord(spot, type));
  return withTraits(value, { type: () => type });
}

function sampleBuiltIn(spot: Spot, type: ts.Type): object | undefined {
  const { tryout, label } = spot;
  const checker = tryout.program.getTypeChecker();
  const [first, second] = tsutils.isTypeReference(type) ? checker.getTypeArguments(type) : [];
  const lengths = (): number[] =>
    primitivesOf(tryout, checker.getNumberType())
      .map(Number)
      .filter((each) => Number.isInteger(each) && each >= 0 && each <= LONGEST_LIST);
  const items = (item: ts.Type | undefined, step = ""): Lazy[] =>
    Array.from({ length: tryout.choose(label, lengths(), lengths) }, (_, index) =>
      sample(inside(spot, step + String(index)), item),
    );
  if (tsutils.isTupleTypeReference(type)) {
    const { elementFlags } = type.target;
    const isRequired = (_: ts.Type, index: number): boolean => elementFlags[index] === ts.ElementFlags.Required;
    if (elementFlags.includes(ts.ElementFlags.Variadic)) throw new Unknown("An open tuple");
    return checker
      .getTypeArguments(type)
      .filter(isRequired)
      .map((item, index) => sample(inside(spot, String(index)), item));
  }
  const name = isFromDefaultLibrary(tryout.program, type.getSymbol()) ? type.symbol.name.replace(/^Readonly/, "") : "";
  if (["Array", "Iterable", "ArrayLike"].includes(name)) return items(first);
  if (name === "Set") return new Set(items(first).map((item) => force(item)));
  if (name === "Map")
    return new Map(
      items(first, "key ").map((key, index) => [force(key), sample(inside(spot, `value ${String(index)}`), second)]),
    );
  if (name === "Promise" || name === "PromiseLike") return SteppedPromise.resolve(sample(inside(spot, "await"), first));
  if (Object.hasOwn(TYPED_ARRAYS, name))
    return new TYPED_ARRAYS[name as "Uint8Array"](tryout.choose(label, lengths(), lengths));
  const readyMade = Object.hasOwn(READY_MADE, name) ? READY_MADE[name] : undefined;
  return readyMade && tryout.choose(label, readyMade)();
}

/** A callback returns what it likes, or throws. */
function sampleFunction(spot: Spot, type: ts.Type): object | undefined {
  const { tryout } = spot;
  const [signature, other] = type.getCallSignatures();
  if (!signature || other || signature.typeParameters || type.getProperties().length > 0) return undefined;
  let count = 0;
  return withTraits(() => {
    const call = inside(spot, `(${String(Math.min(++count, DISTINCT_CALLS))})`);
    const result = signature.getReturnType();
    if (result.flags & ts.TypeFlags.Never || signature.declaration?.type?.getText().startsWith("asserts "))
      throw new GiveUp("A callback that refuses");
    if (signature.declaration?.type?.kind === ts.SyntaxKind.TypePredicate) return unseenValue(tryout, () => result);
    if (tryout.openTryBlocks > 0 && tryout.choose(`${call.label} throws`, [false, true]))
      throw new Thrown(new Error("a"));
    return sample(call, result);
  }, {});
}

/** The fields of an interface are the caller's to fill in. Its methods are code that the tryout does not have. */
function sampleRecord(spot: Spot, type: ts.Type): object {
  const { tryout, label } = spot;
  const { program } = tryout;
  const checker = program.getTypeChecker();
  const isMethod = ({ flags }: ts.Symbol): boolean => !!(flags & ts.SymbolFlags.Method);
  const isForeign = (property: ts.Symbol): boolean =>
    property.name.startsWith("__@") ||
    !!property.declarations?.some((each) => ts.isClassLike(each.parent) || (isMethod(property) && isAmbient(each)));
  const answerer = { owner: label, label };
  if (kindsOfType(program, type) === Kind.FUNCTION || type.getProperties().some(isForeign))
    return foreignObject(tryout, type, answerer);

  const record: Record<string, unknown> = {};
  const [entry, key] = [type.getStringIndexType(), "a"];
  if (entry && tryout.choose(label, [true, false])) record[key] = sample(inside(spot, key), entry);
  for (const property of type.getProperties()) {
    const typeOf = (): ts.Type => checker.getTypeOfSymbol(property);
    const { name } = property;
    const value =
      isMethod(property) && !isOptional(property)
        ? unseenValue(tryout, typeOf, { ...answerer, label: `${label}.${name}` })
        : sample(inside(spot, name), typeOf(), isOptional(property));
    Object.defineProperty(record, name, { value, configurable: true, enumerable: true, writable: true });
  }
  // A cast, or a name like `_internals`, says that the program's own objects have more than the interface shows.
  const lookUp = (name: PropertyKey, node: ts.Node): unknown => {
    const isInternal = typeof name === "symbol" ? !name.description?.startsWith("Symbol.") : /^[_$]/.test(String(name));
    const isExpected =
      !entry &&
      ts.isPropertyAccessExpression(node) &&
      !isProbed(node) &&
      !Kind.overlaps(kindsOfType(program, typeAt(program, node)), Kind.UNDEFINED);
    return isInternal || isExpected ? unknownValue(program) : undefined;
  };
  return withTraits(record, { isSample: true, lookUp });
}

export function sampleArguments(spot: Spot, signature: ts.Signature | undefined): Lazy[] {
  const checker = spot.tryout.program.getTypeChecker();
  return (signature?.parameters ?? []).flatMap((parameter) => {
    const declaration = parameter.valueDeclaration as ts.ParameterDeclaration;
    if (ts.isRestParameter(declaration)) {
      if (checker.isArrayType(checker.getTypeOfSymbol(parameter))) return [];
      throw new Refusal("A rest parameter that needs arguments");
    }
    return sample(
      inside(spot, parameter.name),
      checker.getTypeOfSymbol(parameter),
      checker.isOptionalParameter(declaration),
    );
  });
}
