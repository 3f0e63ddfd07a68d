import ts from "typescript";
import { memoize } from "../program/memoize.js";
import { namesWithin } from "../program/symbols/names.js";
import { usesInFile } from "../program/symbols/references.js";
import {
  accessedName,
  callOf,
  contains,
  type Invocation,
  isAccess,
  isFunctionValue,
  unwrap,
} from "../program/syntax/nodes.js";

// What test frameworks do behind the compiler's back.

const CHECKING_NAME = /(?:^|\.)(?:assert|expect|invariant)/;
/** From `node:assert`, AVA and tap. */
const COMPARING_NAME = /^(?:t\.\w+|ok|equal|\w+Equal)$/;
const MOCKING_NAMES = ["mock", "doMock", "unstable_mockModule", "spyOn", "stub", "method"];

export function isCheckingName(text: string): boolean {
  return CHECKING_NAME.test(text);
}

/** `expect(result.stats?.count).toBeUndefined()` tests the absence on purpose. */
export function isHandedToACheck(node: ts.Node): boolean {
  const isCheck = (each: ts.Node): boolean =>
    ts.isCallExpression(each) &&
    !contains(each.expression, node) &&
    (isCheckingName(each.expression.getText()) || COMPARING_NAME.test(each.expression.getText()));
  return !!ts.findAncestor(node.parent, (each) => (ts.isStatement(each) ? "quit" : isCheck(each)));
}

/** So does `expect(() => result.stats!.count).toThrow()`, also where the function has a name. */
export function isExpectedToThrow(program: ts.Program, node: ts.Node): boolean {
  const callback = ts.findAncestor(node, isFunctionValue);
  if (!callback) return false;
  const named = ts.isVariableDeclaration(callback.parent) ? usesInFile(program, callback.parent) : [];
  return [callback, ...named].some(
    (each) => isHandedToACheck(each) && /throw|reject/i.test(ts.findAncestor(each, ts.isStatement)?.getText() ?? ""),
  );
}

/** After `vi.mock("./users")` or `spyOn(users, "find")`, a call does not run the body that it names. */
export function isMocked(program: ts.Program, call: Invocation, test = call.getSourceFile()): boolean {
  const mocked = mockedIn(program, test);
  // A mock of a module also reaches the calls that other files make.
  if (mocked.size === 0 || call.getSourceFile() !== test) return mocked.size > 0;
  const callee = unwrap(call.expression);
  if (isAccess(callee) && mocked.has(accessedName(callee))) return true;
  const checker = program.getTypeChecker();
  const root = isAccess(callee) ? callee.expression : callee;
  const imported = ts.findAncestor(checker.getSymbolAtLocation(root)?.declarations?.[0], ts.isImportDeclaration);
  return !!imported && ts.isStringLiteral(imported.moduleSpecifier) && mocked.has(imported.moduleSpecifier.text);
}

/** The modules and members that a file mocks. */
const mockedIn = memoize((_, file: ts.SourceFile): ReadonlySet<string | undefined> => {
  const calls = MOCKING_NAMES.flatMap((text) => namesWithin(file, text)).flatMap(
    (name) => callOf(isAccess(name.parent) ? name.parent : name) ?? [],
  );
  // Vitest also takes `vi.mock(import("./users"))`.
  const passed = calls
    .flatMap((call) => call.arguments)
    .flatMap((each) => (ts.isCallExpression(each) ? each.arguments : each));
  return new Set(passed.filter(ts.isStringLiteralLike).map(({ text }) => text));
});
