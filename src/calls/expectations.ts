import * as tsutils from "ts-api-utils";
import type ts from "typescript";
import {
  type Guarantee,
  guaranteeFor,
  type Link,
  linksOf,
  membersYielded,
  possibleResults,
  unionLinksOf,
} from "../analysis/index.js";
import type { Inputs } from "../program/functions/inputs.js";
import { unionOutputOf } from "../program/functions/outputs.js";
import type { Implementation } from "../program/syntax/nodes.js";
import { instantiationAt } from "../program/types/instantiation.js";
import * as Kind from "../program/types/kinds.js";
import { memberOf, type Place, typeAtPlace } from "../program/types/places.js";
import { isGeneric, isSameType, kindsOfType, typeAt } from "../program/types/types.js";
import { reachesAWrite } from "../program/writes/changes.js";
import { isSingleCast } from "./casts.js";
import type { Use } from "./uses.js";

/** A place in the result of a call. */
export interface Origin {
  readonly call: ts.CallExpression;
  readonly place: Place;
}

/** What a use counts on: that an output is there, or that a result is certain members of its union. */
export interface Expectation {
  readonly form: "presence" | "union";
  links(): readonly Link[];
  /** What the call yields in its place, if that is certain under these inputs. */
  failureWith(inputs: Inputs): Guarantee | undefined;
  returnsWith(inputs: Inputs): boolean;
  isMetBy(guarantee: Guarantee | undefined): boolean;
}

export function expectPresence(program: ts.Program, fn: Implementation, { call, place }: Origin): Expectation {
  const isNeverNullishHere = (generic: ts.Type): boolean => {
    const instance = instantiationAt(program, call, generic);
    return !!instance && !Kind.overlaps(kindsOfType(program, instance), Kind.NULLISH);
  };
  return {
    form: "presence",
    links: () => linksOf(program, fn, place),
    failureWith(inputs) {
      const guarantee = guaranteeFor(program, fn, inputs, place);
      return guarantee?.is === "absent" ? guarantee : undefined;
    },
    returnsWith: (inputs) => possibleResults(program, fn, inputs, place).length > 0,
    isMetBy: (guarantee) => guarantee?.is === "present" && guarantee.generics.every(isNeverNullishHere),
  };
}

/** For `list(true) as Page`, where `Page` is one of several shapes that `list` is declared to return. */
export function expectMembers(
  program: ts.Program,
  fn: Implementation,
  { node, value, place: asserted }: Use,
  { call, place }: Origin,
): Expectation | undefined {
  const output =
    isSingleCast({ node, value }) && asserted.length === 0 && memberOf(place) === undefined
      ? unionOutputOf(program, fn)
      : undefined;
  const atCall = output?.place.length === place.length ? typeAtPlace(program, typeAt(program, call), place) : undefined;
  if (!output || !atCall) return undefined;

  const declared = tsutils.unionConstituents(output.type);
  const instances = new Map(declared.map((each) => [each, instancesOf(each, declared, atCall)]));
  const target = tsutils.unionConstituents(typeAt(program, node));
  const among = (types: readonly ts.Type[], type: ts.Type): boolean =>
    types.some((each) => isSameType(program, each, type));
  if (!target.every((type) => among([...instances.values()].flat(), type))) return undefined;

  const checker = program.getTypeChecker();
  const instantiate = (members: readonly ts.Type[]): ts.Type[] => members.flatMap((each) => instances.get(each) ?? []);
  const lacksAPropertyOf = (type: ts.Type, inputs: Inputs): boolean =>
    tsutils.isObjectType(type) &&
    type
      .getProperties()
      .some(
        (property) =>
          !Kind.overlaps(kindsOfType(program, checker.getTypeOfSymbol(property)), Kind.NULLISH) &&
          guaranteeFor(program, fn, inputs, [property.name])?.is === "absent" &&
          !reachesAWrite(program, call, [property.name]),
      );
  return {
    form: "union",
    links: () => unionLinksOf(program, fn),
    failureWith(inputs) {
      const members = membersYielded(program, fn, inputs);
      const yielded = instantiate(members);
      // A `{ items }` may also have a `total`, unless the body is seen to build it without one, and nothing adds it.
      const isNever = (type: ts.Type): boolean =>
        !yielded.some((each) => isGeneric(each) || checker.isTypeAssignableTo(each, type)) &&
        (!yielded.some((each) => checker.isTypeAssignableTo(type, each)) || lacksAPropertyOf(type, inputs));
      return members.length > 0 && target.every(isNever) ? { is: "narrowed", members } : undefined;
    },
    returnsWith: (inputs) => membersYielded(program, fn, inputs).length > 0,
    isMetBy(guarantee) {
      const yielded = guarantee?.is === "narrowed" ? instantiate(guarantee.members) : [];
      return yielded.every((type) => among(target, type)) && target.every((type) => among(yielded, type));
    },
  };
}

/** What a member such as `T[]` has become in the type of a call. If that is not plain, it stays as it is. */
function instancesOf(member: ts.Type, declared: readonly ts.Type[], atCall: ts.Type): ts.Type[] {
  const parts = tsutils.unionConstituents(atCall);
  if (parts.includes(member)) return [member];
  const isOwn = (part: ts.Type, each: ts.Type): boolean => !!each.getSymbol() && part.getSymbol() === each.getSymbol();
  const open = declared.filter((each) => !parts.includes(each));
  const changed = parts.filter((part) => !declared.includes(part));
  const found = changed.filter((part) =>
    isGeneric(member) ? !open.some((each) => isOwn(part, each)) : isOwn(part, member),
  );
  return found.length > 0 ? found : [member];
}
