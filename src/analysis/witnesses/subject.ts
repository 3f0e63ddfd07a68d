import ts from "typescript";
import { isCalledForEffect } from "../../program/functions/effects.js";
import { NO_INPUTS, THIS } from "../../program/functions/inputs.js";
import { memoize } from "../../program/memoize.js";
import { type Root, rootsOf, shareARoot } from "../../program/symbols/dependencies.js";
import {
  contains,
  hasModifier,
  type Implementation,
  isAccess,
  isAmbient,
  isImplementation,
  someNode,
  unwrap,
  valueParameters,
} from "../../program/syntax/nodes.js";
import { isWritten } from "../../program/syntax/reads-and-writes.js";
import { typeAt, typeOfParameter } from "../../program/types/types.js";
import { instanceTypeOf, makeFunction, nameOf, runSync } from "./code/functions.js";
import { moduleScope, staticValue } from "./code/modules.js";
import { isInternal } from "./code/set-up.js";
import { GiveUp, type Tryout } from "./tryout.js";
import { closedInstance, sampleInstance } from "./values/instances.js";
import { force, peel, unknownValue } from "./values/lazy.js";
import { settlementOf, SteppedPromise } from "./values/promises.js";
import { sample, sampleArguments } from "./values/samples.js";
import { type Callable, traitsOf } from "./values/traits.js";

/** The function, and for a method a new instance to call it on. */
export function calleeFor(tryout: Tryout): { callee: Callable; receiver: object } {
  const { program, subject: fn, holder } = tryout;
  const owner = holder.parent;
  const spot = { tryout, inputs: NO_INPUTS, label: THIS };
  if (!ts.isClassLike(owner) || !ts.isClassElement(holder) || !holder.name) {
    const callee = ts.isFunctionDeclaration(fn) ? staticValue(tryout, fn) : makeFunction(moduleScope(tryout), fn);
    const [self] = fn.parameters.length > valueParameters(fn).length ? fn.parameters : [];
    return {
      callee: callee as Callable,
      receiver: self ? sample(spot, typeOfParameter(program, self)) : unknownValue(program),
    };
  }

  const type = instanceTypeOf(program, owner);
  const receiver = isStatic(holder)
    ? (force(staticValue(tryout, owner)) as object)
    : isInternal(program, holder)
      ? closedInstance(tryout, owner)
      : sampleInstance(spot, owner, type);
  // No constructor has run for a closed instance, so it lacks the functions in its fields.
  if (holder !== fn && !isStatic(holder) && !(holder.name.getText() in receiver))
    return { callee: makeFunction(moduleScope(tryout).enter(holder, { self: receiver }), fn), receiver };
  const key = runSync(nameOf(moduleScope(tryout), holder.name));
  const callee: unknown = Reflect.get(
    isStatic(holder) || holder !== fn ? receiver : (Object.getPrototypeOf(receiver) as object),
    key,
  );
  if (traitsOf(peel(callee))?.code !== fn) throw new GiveUp("The method has been replaced");

  return { callee: peel(callee) as Callable, receiver };
}

function isStatic(member: ts.Node): boolean {
  return hasModifier(member, ts.SyntaxKind.StaticKeyword);
}

/** Some tryouts first call a public method of the receiver, or a function that the module exports. */
export function callEarlier(tryout: Tryout, receiver: object): string | undefined {
  const { program } = tryout;
  const earlier = tryout.choose("earlier", [undefined, ...stateChangersBeside(program, tryout.holder)]);
  const name = earlier?.name?.getText();
  if (!earlier || !name) return undefined;
  const callee = peel(
    ts.isClassElement(earlier) ? Reflect.get(receiver, name) : staticValue(tryout, earlier),
  ) as Callable;
  const [signature] = typeAt(program, earlier.name ?? earlier).getCallSignatures();
  const result = peel(
    Reflect.apply(
      callee,
      receiver,
      sampleArguments({ tryout, inputs: NO_INPUTS, label: `earlier ${name}` }, signature),
    ),
  );
  if (result instanceof SteppedPromise && settlementOf(result)?.isRejected !== false)
    throw new GiveUp("The earlier call has not ended");
  tryout.exits.clear();
  return name;
}

const stateChangersBeside = memoize((program, holder: ts.Declaration): readonly ts.NamedDeclaration[] => {
  const fn = functionIn(holder);
  if (!fn || isInternal(program, holder)) return [];
  const isModuleState = (root: Root): boolean =>
    typeof root !== "string" &&
    ts.isVariableDeclaration(root) &&
    !contains(fn, root) &&
    !isAmbient(root) &&
    !functionIn(root);
  const state = new Set([...rootsOf(program, fn.body)].filter(isModuleState));
  const siblings: readonly ts.Declaration[] = ts.isClassLike(holder.parent)
    ? holder.parent.members
    : fn
        .getSourceFile()
        .statements.flatMap((each): readonly ts.Declaration[] =>
          ts.isVariableStatement(each)
            ? each.declarationList.declarations
            : ts.isFunctionDeclaration(each)
              ? [each]
              : [],
        );
  return siblings.filter((each) => {
    const [code, flags] = [functionIn(each), ts.getCombinedModifierFlags(each)];
    // `_reset` is public only to the compiler.
    if (!code || /^_[^_]/.test(ts.getNameOfDeclaration(each)?.getText() ?? "")) return false;
    return ts.isClassElement(each)
      ? isStatic(each) === isStatic(holder) &&
          each.name?.kind === ts.SyntaxKind.Identifier &&
          !isInternal(program, each) &&
          mayChangeItsObject(code)
      : !!(flags & ts.ModifierFlags.Export) && shareARoot(rootsOf(program, code.body), state);
  });
});

function functionIn(declaration: ts.Node): Implementation | undefined {
  const { initializer } = declaration as { initializer?: ts.Expression };
  const code = initializer ? unwrap(initializer) : declaration;
  return isImplementation(code) ? code : undefined;
}

function mayChangeItsObject(method: ts.Node): boolean {
  return someNode(
    method,
    (node) => (isAccess(node) && isWritten(node)) || (ts.isCallExpression(node) && isCalledForEffect(node)),
  );
}
