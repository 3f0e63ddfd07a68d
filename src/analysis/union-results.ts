import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { exceeds } from "../program/bounds.js";
import { implementationCalledBy } from "../program/functions/callees.js";
import {
  assumptionOfType,
  type Inputs,
  inputsId,
  overlap,
  slotOf,
  THIS,
  withSingleLiterals,
} from "../program/functions/inputs.js";
import { keysOf } from "../program/functions/keys.js";
import { unionOutputOf } from "../program/functions/outputs.js";
import { getOrCreate, memoize } from "../program/memoize.js";
import { builtInCalled } from "../program/symbols/references.js";
import { accessedName, type Implementation, isAccess, isComputed, valueParameters } from "../program/syntax/nodes.js";
import { isResolvedByGuess, isTakenOnTrust, restsOnACast, trustedTypeOf } from "../program/types/asserted.js";
import { cannotBe, type Described } from "../program/types/exclusion.js";
import * as Kind from "../program/types/kinds.js";
import type { Kinds } from "../program/types/kinds.js";
import type { Place } from "../program/types/places.js";
import { signaturesOf } from "../program/types/signatures.js";
import {
  awaitedType,
  builtInType,
  kindsOfType,
  nonNullishMembers,
  typeAt,
  typeOfProperty,
} from "../program/types/types.js";
import { hasUntrustedArgument } from "./interpreter/callees/declared-results.js";
import { runOf } from "./interpreter/callees/runs.js";
import { directTarget } from "./interpreter/callees/targets.js";
import { assumptionOnSource } from "./interpreter/conditions/assumed-types.js";
import { type Frame, RETURN } from "./interpreter/frame.js";
import { typeOfSource } from "./interpreter/memory/declarations.js";
import { awaited, type Call, CALLEE, originalOf, type Source } from "./interpreter/memory/values.js";
import { resolvePart } from "./interpreter/resolution.js";
import { assumptionOf } from "./possibilities.js";
import { inspect } from "./summaries.js";

/** The members of a function's declared union that it may yield, given its inputs. */
export function membersYielded(program: ts.Program, fn: Implementation, inputs: Inputs): readonly ts.Type[] {
  return withSingleLiterals(inputs, fn).reduce<readonly ts.Type[]>(
    (all, run) => [...new Set([...all, ...yieldedBy(program, fn, run, 0)])],
    [],
  );
}

const answersOf = memoize<Implementation, Map<string, readonly ts.Type[]>>(() => new Map());

function yieldedBy(program: ts.Program, fn: Implementation, inputs: Inputs, depth: number): readonly ts.Type[] {
  const output = unionOutputOf(program, fn);
  if (!output) return [];
  const members = tsutils.unionConstituents(output.type);
  if (exceeds("unionCalls", depth, fn)) return members;
  return getOrCreate(answersOf(program, fn), `${String(depth)} ${inputsId(inputs)}`, () => {
    const yielded = inspect(program, fn, { inputs }, (frame) =>
      (frame.exits.get(RETURN) ?? []).flatMap(({ value }) =>
        [...(output.place.length > 0 ? awaited(value) : value)].flatMap(([source, kinds]) =>
          membersFor(frame, source, kinds, members, depth),
        ),
      ),
    );
    return members.filter((member) => yielded?.includes(member) ?? true);
  });
}

function membersFor(
  frame: Frame,
  source: Source,
  allowed: Kinds,
  members: readonly ts.Type[],
  depth: number,
): readonly ts.Type[] {
  const { program } = frame;
  const value = assumptionOf(resolvePart(frame, source, allowed));
  const byKinds = members.filter((member) =>
    member.flags & ts.TypeFlags.Void
      ? Kind.overlaps(value.kinds, Kind.UNDEFINED)
      : overlap(assumptionOfType(program, member), value),
  );
  if (!Kind.overlaps(value.kinds, Kind.NON_NULLISH)) return byKinds;
  if (byKinds.length === 0) return members;
  const types = typesOf(frame, source, depth)?.filter((type) =>
    Kind.overlaps(kindsOfType(program, type), value.kinds & Kind.NON_NULLISH),
  );
  // A function typed as returning `void` may return anything.
  if (!types?.length || types.some(tsutils.isIntrinsicVoidType)) return byKinds;

  const checker = program.getTypeChecker();
  const nullish = byKinds.filter((member) => member.flags & (ts.TypeFlags.VoidLike | ts.TypeFlags.Null));
  return types.flatMap((type) => {
    const fitting = byKinds.includes(type)
      ? [type]
      : byKinds.filter((member) => checker.isTypeAssignableTo(type, member));
    // A `Writer<U>` from a generic helper is not assignable to `Writer<T>`, and yet it is no promise.
    const described = { kinds: value.kinds & Kind.NON_NULLISH, types: [type] };
    const possible = fitting.length > 0 ? fitting : byKinds.filter((member) => !cannotBe(program, described, member));
    return [...nullish, ...(possible.length > 0 ? possible : byKinds)];
  });
}

/** What a value from a source may be, with each of its types apart. */
export function valuesFrom(frame: Frame, source: Source, allowed: Kinds): Described[] {
  const { program } = frame;
  if (restsOnAGuess(frame, source)) return [{ kinds: Kind.ANY }];
  const possibilities = resolvePart(frame, source, allowed);
  const { kinds, literals } = assumptionOf(possibilities);
  const types = Kind.overlaps(kinds, Kind.NON_NULLISH) ? typesOf(frame, source, 0) : undefined;
  const typed = (types ?? []).flatMap((type) => {
    const own = assumptionOfType(program, type);
    const value = { kinds: own.kinds & kinds & Kind.NON_NULLISH, literals: literals ?? own.literals, types: [type] };
    return value.kinds === Kind.NONE ? [] : value;
  });
  // `Formats[As]` is another type for each argument, and the compiler knows only what they have in common.
  const isIndexed = types?.some(({ flags }) => flags & ts.TypeFlags.IndexedAccess) === true;
  if (isIndexed) return [{ kinds: Kind.ANY }, ...(Kind.overlaps(kinds, Kind.NULL) ? [{ kinds: Kind.NULL }] : [])];
  const isUnknown =
    kinds === Kind.ANY && (typed.length === 0 || typed.some((value) => value.kinds === Kind.NON_NULLISH));
  if (isUnknown || (!!types?.length && typed.length === 0)) return [{ kinds: Kind.ANY }];
  return [
    ...(typed.length > 0 ? typed : [{ kinds: kinds & Kind.NON_NULLISH, literals }]),
    ...[Kind.UNDEFINED, Kind.NULL].map((kind) => ({
      kinds: kinds & kind,
      types: assumptionOnSource(frame, source) ? [] : possibilities.flatMap(({ generic }) => generic ?? []),
    })),
  ].filter((value) => value.kinds !== Kind.NONE);
}

/** The types that a value from a source may have, if they say more than its kinds. */
function typesOf(frame: Frame, source: Source, depth: number): readonly ts.Type[] | undefined {
  const { program } = frame;
  if (source.tag === "detached") return typesOf(frame, source.of, depth);
  const assumed = assumptionOnSource(frame, source)?.types;
  if (assumed) return assumed;
  if (source.tag === "promised") return builtInType(program, "Promise");
  const call = source.tag === "awaited" ? source.of : source;
  const made = source.tag === "built" ? source.node : call.tag === "call" ? call.node : undefined;
  if (made && ts.isNewExpression(made) && restsOnACast(program, made.expression)) return undefined;
  if (source.tag === "built") {
    // The type of `Object.assign({}, first, second)` intersects the properties that the call overrides.
    if (
      !ts.isExpression(source.node) ||
      (ts.isCallExpression(source.node) && builtInCalled(program, source.node, ["Object.assign"]))
    )
      return undefined;
    return [trustedTypeOf(program, source.node)];
  }
  if (call.tag === "call" && ts.isCallExpression(call.node)) {
    const callee = implementationCalledBy(program, call.node);
    const receivers = [...(call.operands.values.get(THIS)?.keys() ?? [])];
    const isOpen = !callee || receivers.some((receiver) => assumptionOnSource(frame, receiver)?.types);
    if (isOpen && restsOnACast(program, call.node.expression))
      return call === source ? resultsOfMethod(frame, call, depth) : undefined;
    const place = callee && unionOutputOf(program, callee)?.place;
    if (callee && place?.length === Number(call !== source))
      return yieldedBy(program, callee, typedInputsOf(frame, call, callee, place), depth + 1);
    const signatures = signaturesOf(program, call.node);
    if (signatures.length === 0 && call === source) return resultsOfMethod(frame, call, depth);
    if (isGuessed(frame, call))
      return signatures
        .filter((signature) => signatures.length === 1 || mayTake(frame, call, signature))
        .map((signature) => signature.getReturnType())
        .flatMap((type) => nonNullishMembers(call === source ? type : (awaitedType(program, type) ?? type)));
  }
  const type = typeOfSource(frame, source);
  return type && nonNullishMembers(type);
}

/** The body takes `bytes: any` or casts it, and the overload says what `bytes.slice(1)` is. */
function resultsOfMethod(frame: Frame, { node, operands }: Call, depth: number): readonly ts.Type[] | undefined {
  const name = isAccess(node.expression) ? accessedName(node.expression) : undefined;
  if (name === undefined || exceeds("unionCalls", depth, node)) return undefined;
  const { program } = frame;
  const owners = [...(operands.values.get(THIS)?.keys() ?? [])].map((receiver) => typesOf(frame, receiver, depth + 1));
  const methods = owners.flatMap((types = []) =>
    types.map((type) => typeOfProperty(program, type, name)?.getCallSignatures() ?? []),
  );
  if ([...owners, ...methods].some((each) => !each?.length)) return undefined;
  return methods.flat().flatMap((signature) => nonNullishMembers(signature.getReturnType()));
}

/** For an `any` or a cast, the compiler picks the first overload that fits, whatever the value. */
function isGuessed(frame: Frame, call: Call): boolean {
  const signatures = signaturesOf(frame.program, call.node);
  return (
    (ts.isCallOrNewExpression(call.node) && isResolvedByGuess(frame.program, call.node)) ||
    ((signatures.length > 1 || !!signatures[0]?.typeParameters) && hasUntrustedArgument(frame, call))
  );
}

/** The type of `parse(input as Tree).value`, or of `parse(input as Tree)(path)`, is that of the overload picked. */
function restsOnAGuess(frame: Frame, source: Source): boolean {
  const owners = new Set([originalOf(source)]);
  for (const owner of owners) {
    if (owner.tag === "part" && owner.of.tag === "call") owners.add(owner.of);
    const read = owner.tag === "part" ? owner.declared?.node : owner.tag === "declared" ? owner.node : undefined;
    if (
      read &&
      ts.isElementAccessExpression(read) &&
      isComputed(read) &&
      isTakenOnTrust(frame.program, read.argumentExpression)
    )
      return true;
    if (owner.tag !== "call") continue;
    // The result itself is allowed for where the callee is followed, or the interpreter has doubts of its own.
    const isAllowedFor = (): boolean =>
      owner === originalOf(source) &&
      (hasUntrustedArgument(frame, owner) ||
        (ts.isCallExpression(owner.node) && !!implementationCalledBy(frame.program, owner.node)));
    if (signaturesOf(frame.program, owner.node).length > 1 && isGuessed(frame, owner) && !isAllowedFor()) return true;
    for (const slot of [CALLEE, THIS])
      for (const each of owner.operands.values.get(slot)?.keys() ?? []) owners.add(originalOf(each));
  }
  return false;
}

/** An argument that is passed on keeps the type that is assumed for it. */
function typedInputsOf(frame: Frame, call: Call, callee: Implementation, place: Place): Inputs {
  const target = directTarget(frame, call, callee);
  const keys = keysOf(frame.program, callee).map(({ slot }) => slot);
  const inputs = new Map(runOf(frame, call, target, place, keys).inputs);
  for (const index of valueParameters(callee).keys()) {
    const [only, other] = target.inputAt(slotOf(index)) ?? [];
    const assumed = only && !other ? assumptionOnSource(frame, only[0]) : undefined;
    if (only && assumed?.types) inputs.set(slotOf(index), { ...assumed, kinds: assumed.kinds & only[1] });
  }
  return inputs;
}

function mayTake(frame: Frame, call: Call, { parameters }: ts.Signature): boolean {
  const { program } = frame;
  const rejects = ({ valueDeclaration: parameter }: ts.Symbol, index: number): boolean => {
    const argument = call.operands.values.get(slotOf(index));
    if (!argument || !parameter || !ts.isParameter(parameter) || parameter.dotDotDotToken) return false;
    return [...argument].every(([source, kinds]) => {
      const value = { ...assumptionOnSource(frame, source), kinds: Kind.missingAsUndefined(kinds) };
      return cannotBe(program, value, typeAt(program, parameter));
    });
  };
  return !!call.node.arguments?.some(ts.isSpreadElement) || !parameters.some(rejects);
}
